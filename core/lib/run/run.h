/* Counts, times and stops a run. The engine and the outside solvers share it, which is what makes
 * their comparison fair. */
#ifndef SECANT_RUN_RUN_H
#define SECANT_RUN_RUN_H

#include "method/method.h"
#include "registry/context.h"
#include "run/ranks/joining.h"

/* The iterate, and two vectors that the rule `careful` may work in. */
typedef struct {
    const double *x, *g;
    double f, gnorm;
    double *spare_x, *spare_g;
    size_t active; /* variables at a bound; gnorm is then the projected gradient's */
    bool is_steep; /* ‖g‖∞ is known to be above gtol */
} run_point;

/* Standard deviations, which are 0 until the rule `careful` has measured them. */
typedef struct {
    double f, slope;
    double f_there;      /* the value of f where they were measured */
    int64_t evaluations; /* the run's count, just after */
} run_noise;

/* What a team has summed over the iterate, for stopping/slopes.h. */
typedef enum { KNOWN_NONE, KNOWN_SIZES, KNOWN_SLOPES } known_sums;

typedef struct {
    known_sums known;
    double sizes, over_run;
    double slope, descent, unhindered; /* which depend on the sizes */
    int64_t sizes_asked, slopes_asked; /* the last rows that needed them */
} iterate_sums;

typedef struct {
    secant_task task; /* on several ranks, its n and the bounds are the slice's */
    box bounds;
    rank_team *team; /* NULL on one rank */
    rank_slice slice;
    const resolved_method *method;
    const double *settings;           /* by method_key */
    secant_context *parts[MAX_PARTS]; /* the problem's and the method's plugins */
    size_t part_count;
    secant_context *plugins[KIND_COUNT]; /* the last of each kind, or NULL */
    secant_run view;                     /* as they see the run */
    traced_values traced;
    bool eigenvalues_are_wanted; /* by an observer */
    size_t memory;               /* pairs */
    double max_iterations, max_evaluations, first_gnorm;

    struct careful_rule *careful; /* NULL under the other rules */
    const double *start;          /* x₀, which that rule needs */
    run_point iterate;
    run_noise noise;
    iterate_sums sums;
    bool beyond_single;   /* whether some f has needed more than single precision */
    int64_t last_outside; /* the last evaluation whose f was not finite, or 0 */

    secant_result *result; /* its counts, f and gnorm are kept up to date */
    bool stopped, stopped_by_others, plugin_failed;
    int64_t rows, evaluations_reported;
    int64_t rows_before, evaluations_before; /* of a resumed run, from which its limits count */
    double started, now, objective_seconds, discounted;
} run_state;

static inline run_variables run_variables_of(const run_state *run) {
    return (run_variables){run->bounds, run->slice.first, run->slice.whole_n, run->team != NULL};
}

/* Lets a plugin see the run and add to its trace. */
void run_attach(run_state *run, secant_context *plugin);

/* Ends the run, unless it has ended already. Returns false. */
bool run_stop(run_state *run, secant_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds to the message of a run that has ended. */
void run_remark(const run_state *run, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether the run goes on; it ends here if a plugin has failed, or another rank has said so. */
bool run_is_healthy(run_state *run);

/* The same for the limits on evaluations and time. */
bool run_may_evaluate(run_state *run);

/* The two halves of an evaluation. Each returns false if the run has ended: f and g are then not to
 * be used. On several ranks, *f is this rank's share until the reduction that the caller makes
 * between them. Another must come just before the first. */
bool run_begin_evaluation(run_state *run, const double *x, double *f, double *g);
bool run_end_evaluation(run_state *run, const double *f);

/* The observer has asked for the run to end. Returns whether it goes on for now. */
bool run_obey_observer(run_state *run);

double run_clock(const run_state *run);

/* Leaves the time since `before` out of the reported times. It still counts towards max_seconds. */
void run_discount_since(run_state *run, double before);

/* The task's diagonal at x. It takes the objective's time, but is no evaluation. */
bool run_diagonal(run_state *run, const double *x, double *d);

/* Whether that row must have the model's eigenvalues and rank, even if the step needs none. */
bool run_shows_eigenvalues(const run_state *run, int64_t row, size_t pairs);

/* The bound on ‖g‖ of the relative test. */
static inline double run_tolerance(const run_state *run) {
    return run->settings[KEY_GTOL] * fmax(run->first_gnorm, 1);
}

/* ‖g‖∞ at the iterate; with bounds, of the projected gradient. */
double run_largest_gradient(const run_state *run);

/* Whether the rule is `absolute`, and this rank's entries of that gradient already fail it. */
bool run_finds_steep(const run_state *run, const double *x, const double *g);

/* ‖v‖∞, over all ranks. */
double run_largest(const run_state *run, const double *v);

/* The change in f at the iterate that the measured noise can explain. */
double run_noise_band(const run_state *run);

/* Parts of messages. The gradient check has a name for each way of giving an objective. */
const char *run_gradient_check(const run_state *run);
#define AT_EDGE_OF_DOMAIN                                                                          \
    "x is at the edge of f's domain, beyond which f or g is not finite; give bounds that "         \
    "keep x inside it, or change the variables, as to x = exp(z)"

#endif
