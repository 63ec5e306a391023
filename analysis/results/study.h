/* The runs of one or more results files, by method and problem. */
#ifndef SECANT_ANALYSIS_STUDY_H
#define SECANT_ANALYSIS_STUDY_H

#include "analysis/analysis.h"
#include "analysis/results/cost.h"
#include "analysis/results/twins.h"

/* How a run stands at some tolerance. */
typedef struct {
    bool solved;
    double f; /* without its noise, if that is known */
    double costs[COST_KINDS];
} run_outcome;

typedef struct {
    const result_source *source;
    size_t row; /* in the source's /runs */
    const char *id, *status, *message;
    size_t method, problem; /* indices in the study */
    size_t start;           /* index in the study's `replicates` */
    const char *stop_rule;  /* files that do not record it had only `relative` */
    double seen_f, gnorm;   /* as the method last saw them, with any noise */
    double gtol;
    bool own_preconditioner;   /* it used its problem's M or Jacobian */
    double limits[COST_KINDS]; /* not finite where it had none */
    run_outcome recorded;
    run_outcome loosened; /* kept from the last look at the trace, for `loosened_gtol` */
    double loosened_gtol;
    struct run_descent *descent; /* NULL until study_descent has read the trace */
} study_run;

typedef struct {
    const char *name;     /* with its file's, if the name means different things in two files */
    const char *settings; /* as "key=value key=value" */
    const result_source *source;
    size_t row;     /* of its first run, in the source's /runs */
    size_t style;   /* of its lines, once a report has given it one */
    bool is_solver; /* an outside method, and so the natural baseline */
    bool hidden;    /* by a filter on the command line */
} study_method;

/* One problem with one set of parameters, one size and one transform. */
typedef struct {
    const char *name, *family;
    const char *label;     /* the name, with what tells this instance from others */
    const char *instance;  /* the name and the parameters, which its variants share */
    const char *transform; /* NO_TRANSFORM for the problem itself */
    size_t original;       /* a number that its variants share, below problem_count */
    double n;
    size_t family_index;
    size_t first_twin; /* its own index, unless earlier runs met another problem of its name */
    problem_difference difference; /* from that one */
    bool hidden;
} study_problem;

typedef struct {
    memory_pool *pool;
    result_source *sources;
    study_run *runs;
    study_method *methods;
    study_problem *problems;
    double *replicates; /* the numbers that occur, ascending */
    size_t source_count, run_count, method_count, problem_count, replicate_count;
    size_t kept_rows; /* of traces, in the runs' descents */
    bool has_true_f;  /* in the record of some run */
} result_study;

/* Unless its runs are to be compared, a single file is not searched for twins. */
result_study *study_open(const char *const *paths, size_t count, bool compares,
                         secant_error *error);
void study_close(result_study *study);

/* Whether the filters on the command line let the run through. */
static inline bool study_shows(const result_study *study, const study_run *run) {
    return !study->methods[run->method].hidden && !study->problems[run->problem].hidden;
}

/* A setting's number, or NaN; and all the others, as `settings` has them. */
double study_setting(const study_method *method, const char *key);
const char *study_other_settings(const study_method *method, const char *key, memory_pool *pool);

/* The run's trace. A success must have one. */
secant_code study_trace(const study_run *run, memory_pool *pool, data_frame *trace,
                        secant_error *error);

/* The f by which a trace is judged: true_f if it has that from its start, and otherwise f. */
const frame_column *trace_judged_f(const data_frame *trace);

/* How a run would stand if it had succeeded at a row of its trace. */
run_outcome outcome_at_row(const data_frame *trace, size_t row);

/* The run as recorded if `gtol` is NaN. Refuses a gtol at which the run cannot be judged. */
secant_code study_outcome(const result_study *study, study_run *run, double gtol,
                          run_outcome *outcome, secant_error *error);

/* The cost as ratios need it: INFINITY for a failure, and never 0. */
double outcome_cost(const run_outcome *outcome, cost_kind kind);

/* Takes a run that lacks the later counts to have one value and one gradient for each evaluation,
 * and nothing else. */
void outcome_complete_counts(run_outcome *outcome);

/* A set of costs has the bit 1 << kind for each. */
typedef unsigned cost_set;

enum { COUNTS_OF_OBJECTIVE = 1 << COST_VALUES | 1 << COST_GRADIENTS | 1 << COST_PRODUCTS };

static inline bool cost_is_in(cost_set set, cost_kind kind) { return set >> kind & 1; }

/* The counts to show beside its evaluations, which is none if those tell all that it took. Those of
 * the objective come together. */
cost_set outcome_further_counts(const run_outcome *outcome);

/* The columns of /runs that hold the cost, and the limit on it, which may be NULL. */
const char *cost_name(cost_kind kind);
const char *cost_limit_name(cost_kind kind);

#endif
