/* Minimise a smooth function of many variables.
 *
 *     secant_result result;
 *     secant_minimize(n, x, objective, NULL, &result);
 *
 * The library never prints or exits, and has no global state: solves may run on several threads
 * at once, each with its own secant_method. */
#ifndef SECANT_SECANT_H
#define SECANT_SECANT_H

#include <secant/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns f(x) and writes its gradient to g. NaN or an infinity marks x as outside the domain. */
typedef double (*secant_objective)(size_t n, const double *x, double *g, void *user);

/* A row of the trace; row 0 is the start point. A value that the method does not have is NaN.
 * Its pointers are valid during the observer's call only. */
typedef struct secant_iteration {
    size_t size; /* of this struct, which may grow */
    int64_t iteration, evaluations;
    double f, gnorm; /* at the iterate, after the step was accepted or rejected */
    double radius;   /* that bounded this step */
    double rho, step_norm;
    bool accepted;
    double zeta, zeta_c, sigma, lambda_min, lambda_max, pairs, rank;
    double seconds;  /* since the run began */
    const double *x; /* the iterate */
    /* The plugins' own values. Names are only ever appended during a run. */
    size_t value_count;
    const char *const *value_names;
    const double *values;
} secant_iteration;

/* Called once an iteration. Returns false to end the run as SECANT_CANCELLED. */
typedef bool (*secant_observer)(const secant_iteration *iteration, void *user);

typedef struct secant_result {
    secant_status status;
    int64_t iterations, evaluations; /* the evaluation at the start point counts */
    double f, gnorm;
    double seconds, solver_seconds;    /* the second leaves out the objective's time */
    char message[SECANT_MESSAGE_SIZE]; /* why the run ended, or why it could not start */
    double reserved[8];
} secant_result;

/* What to minimise. Set `size` to sizeof(secant_task); fields left zero are unused. */
typedef struct secant_task {
    size_t size;
    size_t n;
    double *x; /* in: the start point; out: the last accepted iterate */
    secant_objective objective;
    void *user;
    secant_observer observer;
    void *observer_user;
    const volatile int *cancel; /* read after each evaluation: non-zero cancels the run */
    uint64_t seed;              /* for plugins that draw random numbers */
} secant_task;

typedef struct secant_method secant_method;     /* a choice of plugins and settings */
typedef struct secant_registry secant_registry; /* where plugins are found: see registry.h */

/* Minimises with the method "best". SECANT_OK says that the run took place, and result->status
 * says how it ended. With any other code, result->message says why it could not start. */
SECANT_API secant_code secant_minimize(size_t n, double *x, secant_objective objective, void *user,
                                       secant_result *result);

/* The same, with a chosen method (NULL is "best") and an observer. */
SECANT_API secant_code secant_solve(secant_method *method, const secant_task *task,
                                    secant_result *result);

/* Starts from a named method, such as "paper"; NULL starts from each key's default. The registry
 * must outlive the method; with NULL the method has its own, on the default search path.
 * Returns NULL on failure. */
SECANT_API secant_method *secant_method_create(secant_registry *registry, const char *name,
                                               secant_error *error);
SECANT_API void secant_method_destroy(secant_method *method);

/* Sets a key, such as "memory" or "update.rank_tolerance", from text. Plugins' options may be set
 * before their plugin is chosen, so they are checked later, by secant_method_check. */
SECANT_API secant_code secant_method_set(secant_method *method, const char *key, const char *value,
                                         secant_error *error);

/* Checks the settings as a whole, as secant_solve does before it starts. */
SECANT_API secant_code secant_method_check(secant_method *method, secant_error *error);

/* Static strings. A status has the name that records use, such as "max_iterations";
 * past the last status there is NULL. */
SECANT_API const char *secant_status_name(secant_status status);
SECANT_API const char *secant_code_message(secant_code code);
SECANT_API const char *secant_version(void);

#ifdef __cplusplus
}
#endif
#endif
