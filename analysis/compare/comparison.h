/* What one figure or table compares: some methods, on some cases, by one cost.
 * A case is a problem and a start; problem p's are numbered from p * starts.count. */
#ifndef SECANT_ANALYSIS_COMPARISON_H
#define SECANT_ANALYSIS_COMPARISON_H

#include "analysis/compare/choice.h"
#include "analysis/stats/ratio.h"
#include "analysis/stats/verdict.h"

/* How one method stands against another. */
typedef struct {
    ratio_estimate estimate;
    double p_value; /* corrected for the other tests; NaN if there was no test */
    method_verdict verdict;
} pair_finding;

typedef struct {
    size_t index; /* in the study */
    const char *label;
    bool added;            /* shown, but with no say in best costs or in commonly solved cases */
    study_run **runs;      /* by case; NULL where there is none */
    run_outcome *outcomes; /* by case, at the comparison's gtol or tau */
    double *costs;         /* by case; INFINITY for a failure */
    size_t solved;
    pair_finding found; /* against the baseline */
} contender;

/* What was done about runs that had stopped by different tests. */
typedef enum {
    EQUAL_TESTS,
    AT_LOOSEST, /* they are judged at the loosest gtol */
    AT_EQUAL_F, /* their traces cannot show each other's test, so they are judged by tau */
    UNEQUAL     /* nothing could be done, and there is no verdict */
} test_adjustment;

/* What was asked for, and is not compared. */
typedef struct {
    size_t problems;                /* which some method did not run */
    size_t twins[DIFFERENCE_KINDS]; /* problems that differ under one name, by how */
    size_t runs;                    /* from starts that some method did not run */
    size_t methods;                 /* by comparison_keep_best */
} omissions;

typedef struct {
    memory_pool *pool;
    result_study *study;
    json_t *spec;
    contender *methods; /* the added ones last */
    size_t method_count;
    contender baseline; /* need not be among `methods` */
    index_list problems, starts;
    size_t cases;
    size_t *families; /* the family_index of each of `problems` */
    cost_kind cost;
    double gtol, tau; /* at most one is not NaN; with neither, runs stand as recorded */
    double *least_f;  /* by case: f*, if there is a tau */
    double *targets;  /* the same: the f that solves it */
    test_adjustment adjustment;
    omissions omitted;
    size_t tests;   /* how many verdicts the correction allows for */
    bool by_family; /* whether an observation is a family, or a problem */
    bool has_gaps;  /* no problem was run by all, so runs not made count as failures */
} comparison;

/* NULL on failure. It has no cases if the spec picks no method or no problem. */
comparison *comparison_new(result_study *study, json_t *spec, memory_pool *pool,
                           secant_error *error);

/* The same methods and cases, at equal f; or by the stopping rule, if `tau` is NaN. NULL if the
 * runs cannot be judged so. */
comparison *comparison_at(const comparison *compared, double tau);

/* The same methods and test, on the problems under one of its transforms. NULL on failure. */
comparison *comparison_under(const comparison *compared, const char *transform);

/* The one that stands for the same method of the study, which must be among its methods. */
const contender *comparison_find(const comparison *compared, const contender *method);

/* The tests by which its runs stopped. */
typedef struct {
    const char *rule; /* of one of them; NULL if there is no run */
    double tightest, loosest;
    bool rules_differ, differ;
} stopping_tests;

stopping_tests comparison_stopping_tests(const comparison *compared);

/* For m up to method_count, where it gives the baseline. */
static inline const contender *comparison_each(const comparison *compared, size_t m) {
    return m < compared->method_count ? &compared->methods[m] : &compared->baseline;
}

/* How many of those are distinct: the baseline counts only if it is not among the methods. */
static inline size_t comparison_contenders(const comparison *compared) {
    return compared->method_count +
           (comparison_find(compared, &compared->baseline) == &compared->baseline);
}

static inline const study_problem *comparison_problem(const comparison *compared, size_t p) {
    return &compared->study->problems[compared->problems.at[p]];
}

static inline size_t comparison_transforms(const comparison *compared) {
    return list_transforms(compared->study, compared->problems, compared->pool)->len;
}

static inline bool comparison_is_baseline(const comparison *compared, const contender *method) {
    return method->index == compared->baseline.index;
}

#endif
