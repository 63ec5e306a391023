/* The plugin interface. A plugin includes this header and links to nothing of Secant's.
 *
 * The host owns every pointer that it passes; the context lasts for the run, the rest for the
 * call. Structs only grow at their end, and carry their size. Matrices are row-major. */
#ifndef SECANT_PLUGIN_H
#define SECANT_PLUGIN_H

#include <secant/kinds.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SECANT_ABI_VERSION 1

typedef enum secant_kind {
    SECANT_INIT = 0,
    SECANT_UPDATE,
    SECANT_SUBPROBLEM,
    SECANT_RADIUS,
    SECANT_PROBLEM,
    SECANT_SOLVER,
    SECANT_PAIRS,
    SECANT_SCALING,
    SECANT_FIRST_STEP,
    SECANT_EIGENVALUES,
    SECANT_PROJECTION,
    SECANT_PRECONDITIONER
} secant_kind;

/* An option of a plugin, or a parameter of a problem. A list of them ends with {0}. */
typedef struct secant_option {
    const char *name;
    const char *description;
    secant_type type;
    double default_value;
    double min, max;     /* inclusive; for SECANT_REAL and SECANT_INTEGER */
    const char *choices; /* for SECANT_CHOICE: "first|second|third" */
} secant_option;

typedef struct secant_context secant_context;
typedef struct secant_plugin secant_plugin;

/* What a plugin is about to do: load code from a file, read data, write, or start a command. */
typedef enum secant_use { SECANT_LOADS = 0, SECANT_READS, SECANT_WRITES, SECANT_SPAWNS } secant_use;

/* What the host does for a plugin. */
typedef struct secant_host {
    size_t size;
    /* Zeroed memory, aligned to 64 bytes and freed when the run ends. Call it from `create`.
     * When it returns NULL the run has already been failed. */
    void *(*allocate)(secant_context *context, size_t count, size_t item_size);
    /* Ends the run as `error`, once the current call returns. Always returns false. */
    bool (*fail)(secant_context *context, const char *format, ...)
        __attribute__((format(printf, 2, 3)));
    /* Adds a value to this iteration's row of the trace. */
    void (*trace)(secant_context *context, const char *name, double value);
    /* A text file as UTF-8 with LF line ends, whatever it was saved as. The caller frees it.
     * When it returns NULL the run has already been failed. */
    char *(*read_text)(secant_context *context, const char *path, size_t *length);
    /* Pivoted Cholesky factorization of the semidefinite k×k matrix `a`, in place. Returns the
     * rank r: the number of pivots above tolerance × the first. Then order[0..r) lists the chosen
     * columns (a tie takes the lower index), and the first r rows of `a` hold the upper
     * trapezoid R with RᵀR ≈ a[order][order]. */
    size_t (*pivoted_cholesky)(size_t k, double *a, double tolerance, size_t *order);
    /* Tells of a file, which need not exist, so that a sweep makes the run again when it changes.
     * When it returns false the run has already been failed. */
    bool (*uses)(secant_context *context, secant_use use, const char *path);
    /* Names the process that works for the plugin, so that its memory counts; 0 before it ends. */
    void (*helper)(secant_context *context, int process);
    /* Ends the run as `crashed`, since that process has died with this status of waitpid. */
    void (*helper_died)(secant_context *context, int status);
} secant_host;

/* How a plugin has another of its own kind work for it. It calls that one through its declaration,
 * after setting its `run`, and stops it before its own end. */
typedef struct secant_callees {
    size_t size;
    /* Finds it by name, as a method would. Returns NULL on failure, which does not end the run. */
    secant_context *(*start)(secant_context *caller, const char *name,
                             const secant_setting *settings, size_t count, secant_error *error);
    void (*stop)(secant_context *callee); /* which may be NULL */
    /* The message with which it has called host->fail, or NULL. The caller must pass that on. */
    const char *(*failure)(const secant_context *callee);
} secant_callees;

/* One plugin within one run. */
struct secant_context {
    size_t size;
    const secant_host *host;
    const secant_plugin *plugin;
    const double *options;       /* values, in the order of plugin->options */
    const secant_setting *extra; /* undeclared settings, if plugin->open_options */
    size_t extra_count;
    const char *source; /* the file's path, if the plugin was chosen by its extension */
    size_t n;           /* variables; a problem sets it in `create` */
    size_t memory;      /* the most pairs that the run stores */
    uint64_t seed;
    void *state;              /* the plugin's own; starts as plugin->state_size zero bytes */
    const char *family;       /* a problem may set it in `create`, in place of plugin->family */
    const secant_run *run;    /* never NULL; outside a run, its numbers are NaN */
    secant_contract contract; /* starts as plugin->contract; `create` may change it */
    bool has_diagonal;        /* whether plugin->diagonal is set; `create` may clear it */
    bool has_keep;            /* the same for plugin->keep */
    bool takes_bounds;        /* starts as plugin->takes_bounds; `create` may clear it */
    /* n bounds each, which may be infinite; NULL is none on that side. A problem sets its own in
     * `create`, and the other kinds find the run's here. */
    const double *lower, *upper;
    bool lean; /* starts as plugin->lean; `create` may clear it */
    /* For a subproblem solver that takes the cut step: the least_share of secant_cut_step, which
     * holds after the iteration cut_after. They start as 1 and 0. */
    double cut_share;
    int64_t cut_after;
    size_t reach; /* the newest pairs whose yᵀy a lean init reads; starts as all of them */
    /* In a solve on several ranks, the n and bounds of a scaling or a preconditioner are those of
     * its rank's slice, which starts at variable `first` of whole_n. The other kinds get the whole
     * n, and no bounds. */
    size_t first, whole_n;
    bool has_hessp, has_true_f; /* whether those functions are set; `create` may clear them */
    /* For a reader of the file of the key `use`: the run's first plugin from that file, whose state
     * this one shares, or NULL for the first itself. */
    secant_context *partner;
    bool from_use;
    const secant_callees *callees;
    /* A problem may set it in `create`, for a method with preconditioner = given or auto. */
    const secant_preconditioner *preconditioner;
    double spare_bytes; /* what memory_bytes leaves for a preconditioner; infinite outside a run */
    /* A projection may set it in `create`, to be called for each step of a run with bounds. */
    bool sees_every_step;
};

/* The share that holds in this iteration. */
static inline double secant_cut_share(const secant_context *context) {
    return context->run->iteration > context->cut_after ? context->cut_share : 1;
}

/* Receives one fact about a problem's file, such as its classification. */
typedef void (*secant_fact_sink)(void *sink, const char *key, const char *value);

/* A plugin's declaration. It fills in the functions of its kind, and leaves the rest NULL. */
struct secant_plugin { /* NOLINT(clang-analyzer-optin.performance.Padding): the order is the ABI */
    secant_kind kind;
    const char *name;
    const char *description; /* one line */
    const secant_option *options;
    bool open_options;     /* takes undeclared settings too, and checks them in `create` */
    const char *extension; /* "sif", or "csv|tsv": a path that ends so chooses this plugin */
    const char *family;    /* of related problems, for resampling; NULL is the name */
    const void *data;      /* the plugin's own constant, for declarations that share functions */

    size_t state_size;
    bool (*create)(secant_context *context);  /* optional; on failure, returns host->fail(...) */
    void (*destroy)(secant_context *context); /* optional; follows a failed `create` too */

    /* init: called before each step, once a pair is stored. */
    void (*init)(secant_context *context, const secant_pairs *pairs, secant_scales *scales);

    /* update: without `keep`, a pair is stored if secant_has_curvature. */
    bool (*keep)(secant_context *context, const secant_candidate *pair);
    void (*update)(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact);

    /* subproblem */
    void (*subproblem)(secant_context *context, const secant_model *model, double radius,
                       secant_step *step);

    /* radius */
    void (*radius)(secant_context *context, const secant_trial *trial, secant_verdict *verdict);

    /* problem: `describe` is optional, and is called without `create`. */
    void (*start)(secant_context *context, double *x0);
    double (*evaluate)(secant_context *context, const double *x, double *g);
    bool (*describe)(secant_context *context, secant_fact_sink emit, void *sink);

    /* solver */
    void (*solve)(secant_context *context, secant_driver *driver);

    /* pairs: called after each trial whose f and g are finite. */
    void (*revise)(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                   secant_revision *revision);

    /* scaling: called at the start point, and after each accepted step. */
    void (*scaling)(secant_context *context, secant_scaling *scaling);
    bool needs_diagonal;

    /* first_step */
    void (*first_step)(secant_context *context, secant_opening *opening);

    /* eigenvalues: changes those of B on the range of Ψ, and ζᶜ, which comes last. */
    void (*eigenvalues)(secant_context *context, size_t count, double *lambda);

    /* problem, optional: n positive numbers near the Hessian's diagonal, for `scaling = given`. */
    void (*diagonal)(secant_context *context, const double *x, double *d);

    secant_contract contract; /* of a subproblem solver or a radius rule */
    bool replaceable;         /* another plugin of its name takes its place, and is no error */
    bool source_is_optional;  /* it has an extension, but may also be chosen by its name */

    /* Optional, for a part of the engine whose state must outlast a pause in the run. It saves
     * after each iteration, and restores once, after `create`. */
    void (*carry)(secant_context *context, secant_carrier *carrier);
    bool takes_bounds; /* a solver: it keeps within context->lower and upper */

    /* A promise that lets a step be made by the two-loop recursion, with no eigenproblem:
     * - update: it has the two functions below, and no `keep`.
     * - eigenvalues: it leaves positive ones as they are, so it need not be called for every step.
     * - scaling: it reads s and y only within its pieces, and in either precision.
     * For three more kinds it is an older form of `on_demand`:
     * - init: of the arrays it reads only sg, the entries i ≥ j of sy, ss[0], and the diagonal of
     * yy as far as its `reach`. So do an update's loops, and the first of them only sg and sy.
     * - pairs: it reads only sg, the diagonal of sy, and the products among pairs 0 and 1.
     * - subproblem: without bounds and for ζ = ζᶜ, the host tries the cut step for it, with its
     * cut_share, and calls it otherwise.
     * The entries that are not listed may be NaN. */
    bool lean;
    /* update, optional: see secant_loops. The second returns gᵀB⁻¹g. */
    void (*first_loop)(secant_context *context, const secant_pairs *pairs, double *alpha);
    double (*second_loop)(secant_context *context, const secant_pairs *pairs,
                          const secant_loops *loops);

    /* It reads products only through the functions of secant/products.h, or the model through those
     * of secant/model.h, and so a run computes only what it reads. This is for an init, a rule for
     * pairs, a subproblem solver, and an update's two loops. A projection that declares it can do
     * with an estimate of its step's decrease. */
    bool on_demand;
    /* After `create` it never calls host->fail. For a subproblem solver that takes the cut step,
     * and for a projection, that saves a solve on several ranks one reduction. */
    bool never_fails;

    /* projection: called when a step has run into bounds, or else as context->sees_every_step asks.
     */
    void (*projection)(secant_context *context, secant_projection *step);

    /* problem, optional: writes to `text`, which arrives empty, what the run's message should add,
     * such as that f has no minimiser. It is called with the last iterate, after the clock has
     * stopped. It is not called for a run that was cancelled, timed out or failed, nor on several
     * ranks or within bounds that are not the problem's own. */
    void (*remark)(secant_context *context, const double *x, char *text, size_t size);

    /* update: the range of Ψ is all of that of [S Y], so its two loops also serve for ζ ≠ ζᶜ. */
    bool spans_pairs;

    /* problem, optional: writes the Hessian at x times v. Without it, the host takes differences of
     * g. It must leave what later calls of `evaluate` return as it is, and so must `true_f`. */
    void (*hessp)(secant_context *context, const double *x, const double *v, double *hv);
    /* problem, optional: f at x without its noise, for the trace's column true_f. */
    double (*true_f)(secant_context *context, const double *x);

    /* preconditioner: the first is called at the start point, and after each trial. The second does
     * one of the operations that the first has offered, and writes to `out`, which is not v. */
    void (*precondition)(secant_context *context, secant_preconditioning *call);
    void (*apply)(secant_context *context, secant_operation operation, const double *v,
                  double *out);
    bool needs_preconditioner; /* it is an error if the task or the problem gives none */
    bool takes_preconditioner; /* it uses one that is given, and can do without */
};

/* The `carry` of a plugin whose state holds no pointer. */
static inline void secant_carry_state(secant_context *context, secant_carrier *carrier) {
    carrier->move(carrier, context->state, context->plugin->state_size);
}

/* The one symbol that a plugin's shared object exports, under the name `secant_entry`. */
typedef struct secant_entry_point {
    uint32_t abi_version;
    uint32_t size, plugin_size, option_size;
    const secant_plugin *const *plugins; /* ends with NULL */
} secant_entry_point;

extern SECANT_API const secant_entry_point secant_entry;

/* Defines that symbol from one or more declarations: SECANT_EXPORT(&plugin); */
#define SECANT_EXPORT(...)                                                                         \
    static const secant_plugin *const secant_exported[] = {__VA_ARGS__, NULL};                     \
    const secant_entry_point secant_entry = {SECANT_ABI_VERSION, sizeof(secant_entry_point),       \
                                             sizeof(secant_plugin), sizeof(secant_option),         \
                                             secant_exported}

#ifdef __cplusplus
}
#endif
#endif
