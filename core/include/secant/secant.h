/* Minimise a smooth function of many variables.
 *
 *     secant_result result;
 *     secant_minimize(n, x, objective, NULL, &result);
 *
 * The library never prints or exits, and solves share nothing that changes: they may run on
 * several threads at once, each with its own secant_method.
 *
 * No function that you give it may throw or longjmp, since the run's memory and threads would be
 * lost. In C++, catch the exception, cancel the run, and throw it again afterwards:
 *
 *     struct guard { volatile int cancel = 0; std::exception_ptr thrown; } caught;
 *     task.user = &caught;
 *     task.cancel = &caught.cancel;
 *     task.objective = [](size_t n, const double *x, double *g, void *user) -> double {
 *         try {
 *             return may_throw(n, x, g);
 *         } catch (...) {
 *             static_cast<guard *>(user)->thrown = std::current_exception();
 *             static_cast<guard *>(user)->cancel = 1;
 *             return NAN;
 *         }
 *     };
 *     secant_solve(nullptr, &task, &result);
 *     if (caught.thrown) std::rethrow_exception(caught.thrown);
 */
#ifndef SECANT_SECANT_H
#define SECANT_SECANT_H

#include <secant/preconditioner.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns f(x) and writes its gradient to g. NaN or an infinity marks x as outside the domain.
 * It must not throw: see above. */
typedef double (*secant_objective)(size_t n, const double *x, double *g, void *user);

/* Writes n positive numbers near the diagonal of the Hessian at x. */
typedef void (*secant_diagonal)(size_t n, const double *x, double *d, void *user);

/* Writes the Hessian at x times v. On several ranks, all three are this rank's slices. */
typedef void (*secant_hessp)(size_t n, const double *x, const double *v, double *hv, void *user);

/* Replaces each value by its sum over all ranks, with the same bits on each. Every rank calls it
 * with the same count. Returns false if the ranks cannot be reached. */
typedef bool (*secant_sum)(double *values, size_t count, void *user);

/* A row of the trace; row 0 is the start point. A value that the method does not have is NaN.
 * Its pointers are valid during the observer's call only. */
typedef struct secant_iteration {
    size_t size; /* of this struct, which may grow */
    int64_t iteration, evaluations;
    /* At the iterate, after the step was accepted or rejected. With bounds, gnorm is always that of
     * the projected gradient, x − P(x − g). */
    double f, gnorm;
    double radius; /* that bounded this step */
    double rho, step_norm;
    bool accepted;
    double zeta, zeta_c, sigma, lambda_min, lambda_max, pairs, rank;
    double seconds;  /* since the run began */
    const double *x; /* the iterate */
    /* The plugins' own values. Names are only ever appended during a run. */
    size_t value_count;
    const char *const *value_names;
    const double *values;
    const double *g; /* at the iterate; NULL in a last row that a limit or a failure cut short */
} secant_iteration;

/* Called once an iteration. Returns false to end the run as SECANT_CANCELLED. */
typedef bool (*secant_observer)(const secant_iteration *iteration, void *user);

typedef struct secant_result {
    secant_status status;
    int64_t iterations, evaluations; /* the evaluation at the start point counts */
    double f, gnorm;
    double seconds, solver_seconds;    /* the second leaves out the task's functions */
    char message[SECANT_MESSAGE_SIZE]; /* why the run ended, or why it could not start */
    int64_t active_bounds;             /* variables that end at a bound */
    /* What the method took. An evaluation is a call of the objective, and gives a value and a
     * gradient, unless a plugin or an outside solver asked for only one of them. A product with the
     * Hessian that comes from differences counts its evaluations and gradients too. */
    int64_t values, gradients, products;
    /* The calls of the objective that `diagnose` made for want of hessp. No count above has them.
     */
    int64_t diagnosis_evaluations;
    /* The solves with a preconditioner, of which one with each of Rᵀ and R counts as one; the
     * Jacobians that it took; and all its time but for evaluations. */
    int64_t solves, jacobians;
    double preconditioner_seconds;
} secant_result;

/* A run between two iterations. The library makes it; the caller reads it, and destroys it. */
typedef struct secant_state {
    size_t size;
    size_t n, pairs;
    int64_t iterations, evaluations;
    double f, radius;
    /* Those with which the last step was made, before its pair was stored and D was changed. The
     * init chooses the ones for these pairs when the run goes on. */
    double zeta, zeta_c;
    const double *x;
    const double *s, *y;   /* pairs × n, the newest first */
    const double *weights; /* pairs: the model takes weights[i]·yᵢ for yᵢ */
    const double *scaling; /* n: the diagonal D, or NULL */
    const void *bytes;     /* all of the state, for secant_state_load */
    size_t byte_count;
} secant_state;

/* The model that gave one row's step: B = D^½(ζᶜI + Pᵀ(Λ − ζᶜI)P)D^½ on the free variables. On
 * several ranks, its long vectors are this rank's slices. It lasts for the call. */
typedef struct secant_snapshot {
    size_t size;
    size_t n, pairs, rank;
    int64_t iteration; /* the row */
    double zeta, zeta_c;
    const double *x, *g;   /* where that step began */
    const double *s, *y;   /* pairs × n, the newest first */
    const double *weights; /* pairs: the model takes weights[i]·yᵢ for yᵢ */
    const double *scaling; /* n: the diagonal D, or NULL */
    const bool *binding;   /* n: whether a bound fixes that variable in the step; or NULL */
    const double *lambda;  /* rank: Λ */
    const double *vectors; /* P: rank × n, orthonormal */
} secant_snapshot;

/* Returns false to end the run as SECANT_CANCELLED. */
typedef bool (*secant_keeper)(const secant_snapshot *snapshot, void *user);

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
    secant_diagonal diagonal;   /* a preconditioner, for a method with scaling = given */
    /* n bounds each, which may be infinite; NULL is none on that side. x is moved into the box, and
     * the objective is never called outside it. */
    const double *lower, *upper;
    /* Gets the state in which the run ends, or NULL if it failed before it had one. */
    secant_state **save;
    /* Goes on from that state, with its objective, bounds and method; x is not read. gtol and the
     * limits may differ, and the limits count from here. */
    const secant_state *resume;
    /* Starts at x with that state's pairs and scaling, which any method can take. */
    const secant_state *warm_start;
    /* The observer does not read lambda_min, lambda_max or rank, which may then be NaN. Finding
     * them for it can take many times as long as the step. */
    bool ignores_eigenvalues;
    /* Seconds, for max_seconds and the reported times. NULL is CLOCK_MONOTONIC. */
    double (*clock)(void);
    /* For one solve on several ranks, which secant/mpi.h fills in. Each rank then gives its slice
     * of x, g, the bounds and the diagonal, and n may be 0. Its objective returns its share of f:
     * the library adds the shares up. */
    secant_sum sum;
    void *sum_user;
    size_t rank, ranks; /* the first counts from 0 */
    bool differenced;   /* g comes from finite differences, so no message calls it wrong */
    /* For `diagnose`, and for plugins that ask for products. NULL is differences of g. */
    secant_hessp hessp;
    /* The keeper gets the model of each listed row that has one, with observer_user, before that
     * row's trial is evaluated. The list may be in any order. All ranks must give the same. */
    secant_keeper keeper;
    const int64_t *keep_iterations;
    size_t keep_count;
    /* For a caller that watches for hangs: `diagnose` calls it between its products, with
     * observer_user and the run's seconds, which stand still meanwhile. */
    void (*heartbeat)(double seconds, void *user);
    /* For a method with preconditioner = given or auto, as `best` has. */
    const secant_preconditioner *preconditioner;
    /* Gets a state with only x, the scaling and the newest pairs, of which it has at most
     * curvature_pairs unless that is 0. It serves for a warm start, and costs the run nothing until
     * its end. It is NULL after a failure, and from an outside solver. */
    secant_state **curvature;
    size_t curvature_pairs;
} secant_task;

typedef struct secant_method secant_method;     /* a choice of plugins and settings */
typedef struct secant_registry secant_registry; /* where plugins are found: see registry.h */

/* Minimises with the method "best", by the stopping rule "careful". SECANT_OK says that the run
 * took place, and result->status says how it ended. With any other code, result->message says why
 * it could not start. */
SECANT_API secant_code secant_minimize(size_t n, double *x, secant_objective objective, void *user,
                                       secant_result *result);

/* The same, with a chosen method and an observer. NULL is "best", with scaling = given if the task
 * has a diagonal. */
SECANT_API secant_code secant_solve(secant_method *method, const secant_task *task,
                                    secant_result *result);

/* A state from its bytes, which are copied, and from a file of them. They return NULL on failure.
 */
SECANT_API secant_state *secant_state_load(const void *bytes, size_t count, secant_error *error);
SECANT_API secant_state *secant_state_read(const char *path, secant_error *error);

/* Replaces the file only once the new one is whole, and removes what killed writers left of it. */
SECANT_API secant_code secant_state_write(const secant_state *state, const char *path,
                                          secant_error *error);
SECANT_API void secant_state_destroy(secant_state *state);

/* The settings that a resumed run must share with the saved one, each as "key = value" and a zero
 * byte. Returns their size, and writes them if they fit. Returns 0 on failure. */
SECANT_API size_t secant_state_settings(const secant_state *state, char *text, size_t size,
                                        secant_error *error);

/* Gives task->keeper the model that the next step of task->resume would use, with the method that
 * would resume it. Of the rest of the task it reads only observer_user, the seed, the ranks and the
 * bounds, which default to the state's. Of the result, only the message of a failure is of use. */
SECANT_API secant_code secant_state_model(secant_method *method, const secant_task *task,
                                          secant_result *result);

typedef struct secant_gradient_check {
    bool wrong;
    bool blurred;              /* rounding in f hides most of the gradient, so little was tested */
    size_t index;              /* of the worst entry, from 0, if one is wrong */
    double given, differences; /* that entry, by the objective and by finite differences */
    double f;
    char message[SECANT_MESSAGE_SIZE]; /* the finding, or why the check could not be made */
    double reserved[8];
} secant_gradient_check;

/* Compares the gradient at task->x with finite differences of f, in about 2·min(n, 1000)
 * evaluations if it is right. The task's observer is not used. A variable at a bound is moved a
 * little inside first, and a fixed one is not tested. On several ranks, each holds all of x
 * meanwhile, and the index counts through their slices. */
SECANT_API secant_code secant_check_gradient(const secant_task *task, secant_gradient_check *found);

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

/* Whether a run that ends so has succeeded: SECANT_CONVERGED or SECANT_AT_PRECISION. */
SECANT_API bool secant_status_is_success(secant_status status);

/* Static strings. A status has the name that records use, such as "max_iterations";
 * past the last status there is NULL. */
SECANT_API const char *secant_status_name(secant_status status);
SECANT_API const char *secant_code_message(secant_code code);
SECANT_API const char *secant_version(void);

/* The version of these headers; secant_version gives that of the library which was loaded.
 * Headers before 0.3.0 have none. The build reads it from here. */
#define SECANT_VERSION_MAJOR 0
#define SECANT_VERSION_MINOR 3
#define SECANT_VERSION_PATCH 0

#ifdef __cplusplus
}
#endif
#endif
