/* What the checks of all kinds share: seeded numbers, the plugin's copies, and the findings. */
#ifndef SECANT_CHECK_EXAMINER_H
#define SECANT_CHECK_EXAMINER_H

#include "check/check.h"

#include <gsl/gsl_rng.h>

typedef struct {
    const check_subject *subject;
    gsl_rng *random;
    /* Two runs of the plugin that get the same calls in turn, and so must give the same answers. */
    secant_context *first, *second;
    secant_run view; /* the made-up run that both see */
    char current_case[CHECK_CASE_SIZE];
    check_report report;
    secant_error refusal; /* of the settings or the file, which is no finding about the plugin */
    bool finished;
    /* Made-up cases have no objective. A plugin that asks for f or a product leaves them for whole
     * runs. */
    secant_oracle oracle;
    bool has_asked;
} examiner;

void examine_init(examiner *exam);
void examine_update(examiner *exam);
void examine_subproblem(examiner *exam);
void examine_radius(examiner *exam);
void examine_problem(examiner *exam);
void examine_solver(examiner *exam);
void examine_pairs(examiner *exam);

/* For a plugin that only the engine can call: tries it within whole runs. */
void examine_in_runs(examiner *exam);

/* Names the case that the findings from now on are about. */
void exam_case(examiner *exam, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each records one case of a property, and returns `holds`. The text says what was seen instead. */
bool exam_require(examiner *exam, const char *property, bool holds, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool exam_prefer(examiner *exam, const char *property, bool holds, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Records whether the plugin has run so far without an error, and returns that. */
bool exam_no_error(examiner *exam, const char *failure);
bool exam_still_runs(examiner *exam);

/* Records why the plugin could not start. Always returns false. */
bool exam_cannot_start(examiner *exam, const secant_error *error);

/* Refuses the check for its size, which is no fault of the plugin's. */
void exam_lacks_memory(examiner *exam);

/* Records whether the two runs gave the same numbers. */
void exam_repeatable(examiner *exam, const char *what, const double *first, const double *second,
                     size_t count);

/* Moves the made-up run past a step. */
void exam_advance(examiner *exam, double f, double radius, double rho, bool accepted);

/* Ends the two runs, and starts new ones. Returns false if that failed. */
bool exam_restart(examiner *exam, size_t n, size_t memory);
void exam_stop(examiner *exam);

double exam_uniform(examiner *exam, double low, double high);
double exam_gaussian(examiner *exam);

/* The index of the first value that is not finite, or `count`. */
size_t first_not_finite(const double *values, size_t count);

static inline double dot(const double *a, const double *b, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

#endif
