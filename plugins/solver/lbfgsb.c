/* L-BFGS-B 3.0, by Zhu, Byrd, Lu, Nocedal and Morales. */
#include "../blas_room.h"
#include "../blas_threads.h"

#include <secant/plugin.h>

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TEXT = 60 };

/* Entries of `dsave` that the library documents, counted from 0. */
enum { PREVIOUS_F = 1, REDUCTION_TOLERANCE = 2, SLOPE = 10, PREVIOUS_SLOPE = 14 };

/* Fortran passes the lengths of its two strings last. */
void setulb_(const int *n, const int *m, double *x, const double *lower, const double *upper,
             const int *bound_kinds, double *f, double *g, const double *factr, const double *pgtol,
             double *work, int *integer_work, char *task, const int *iprint, char *csave,
             int *lsave, int *isave, double *dsave, size_t task_length, size_t csave_length);

typedef struct solver_state {
    int n, m;
    double f, *g, *work;
    const double *lower, *upper; /* it reads only those that bound_kinds names */
    int *bound_kinds, *integer_work;
    char task[TEXT], csave[TEXT];
    int lsave[4], isave[44];
    double dsave[29];
} solver_state;

static int bound_kind(const secant_context *context, size_t i) {
    enum { NONE, LOWER, BOTH, UPPER };
    const bool has_lower = context->lower && isfinite(context->lower[i]);
    const bool has_upper = context->upper && isfinite(context->upper[i]);
    return has_lower ? (has_upper ? BOTH : LOWER) : (has_upper ? UPPER : NONE);
}

static bool create(secant_context *context) {
    solver_state *s = context->state;
    size_t n = context->n, m = context->memory;
    size_t small = 11 * m * m + 8 * m, most = (INT_MAX - small) / (2 * m + 5);
    if (n > most) {
        return context->host->fail(
            context, "L-BFGS-B's 32-bit indices allow %zu variables with memory %zu, not %zu", most,
            m, n);
    }
    if (!blas_take_room()) {
        return context->host->fail(context, "L-BFGS-B cannot start: " BLAS_HAS_NO_ROOM);
    }
    s->n = (int)n;
    s->m = (int)m;
    s->g = context->host->allocate(context, n, sizeof(double));
    s->work = context->host->allocate(context, (2 * m + 5) * n + small, sizeof(double));
    s->bound_kinds = context->host->allocate(context, n, sizeof(int));
    s->integer_work = context->host->allocate(context, 3 * n, sizeof(int));
    if (!s->g || !s->work || !s->bound_kinds || !s->integer_work) {
        return false;
    }
    s->lower = context->lower ? context->lower : s->g;
    s->upper = context->upper ? context->upper : s->g;
    for (size_t i = 0; (context->lower || context->upper) && i < n; i++) {
        s->bound_kinds[i] = bound_kind(context, i);
    }
    return true;
}

/* Runs the library until its next request. */
static void advance(solver_state *s, double *x) {
    const double no_tolerance = 0;
    const int silent = -1;
    int threads = blas_threads_hold();
    setulb_(&s->n, &s->m, x, s->lower, s->upper, s->bound_kinds, &s->f, s->g, &no_tolerance,
            &no_tolerance, s->work, s->integer_work, s->task, &silent, s->csave, s->lsave, s->isave,
            s->dsave, TEXT, TEXT);
    blas_threads_release(threads);
    /* With factr = 0 it would still stop when rounding hides the fall in f, and a negative factr
     * is refused. The copy that it saves between calls is not checked. */
    s->dsave[REDUCTION_TOLERANCE] = -1;
}

static bool asks(const solver_state *s, const char *prefix) {
    return strncmp(s->task, prefix, strlen(prefix)) == 0;
}

static void report_end(const solver_state *s, secant_driver *driver) {
    int length = TEXT;
    while (length > 0 && s->task[length - 1] == ' ') {
        length--;
    }
    char message[2 * TEXT];
    snprintf(message, sizeof message, "L-BFGS-B ended with %.*s", length, s->task);
    driver->give_up(driver, asks(s, "ERROR") ? SECANT_ERROR : SECANT_LINE_SEARCH_FAILED, message);
}

static void solve(secant_context *context, secant_driver *driver) {
    solver_state *s = context->state;
    memset(s->task, ' ', TEXT);
    memcpy(s->task, "START", strlen("START"));
    for (bool going = true; going;) {
        advance(s, driver->x);
        if (asks(s, "FG")) {
            going = driver->evaluate(driver, driver->x, &s->f, s->g);
        } else if (!asks(s, "NEW_X")) {
            report_end(s, driver);
            going = false;
        } else if (!isfinite(s->f)) {
            driver->give_up(driver, SECANT_NOT_FINITE,
                            "L-BFGS-B accepted a point where f is not finite");
            going = false;
        } else if (s->f == s->dsave[PREVIOUS_F] && s->dsave[SLOPE] == s->dsave[PREVIOUS_SLOPE]) {
            driver->give_up(driver, SECANT_LINE_SEARCH_FAILED,
                            "L-BFGS-B's line search ended where it began");
            going = false;
        } else {
            going = driver->iterate(driver, driver->x, s->f, s->g);
        }
    }
}

static const secant_plugin plugin = {.kind = SECANT_SOLVER,
                                     .name = "lbfgsb",
                                     .description = "L-BFGS-B 3.0",
                                     .state_size = sizeof(solver_state),
                                     .create = create,
                                     .solve = solve,
                                     .takes_bounds = true};
SECANT_EXPORT(&plugin);
