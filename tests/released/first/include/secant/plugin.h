/* The plugin interface. A plugin includes this header and links to nothing of Secant's.
 *
 * The host owns every pointer that it passes; the context lasts for the run, the rest for the
 * call. Structs only grow at their end, and carry their size. Matrices are row-major. */
#ifndef SECANT_PLUGIN_H
#define SECANT_PLUGIN_H

#include <secant/types.h>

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
    SECANT_SOLVER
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
} secant_host;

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
    void *state; /* the plugin's own; starts as plugin->state_size zero bytes */
};

/* Inner products of the stored pairs and the gradient. Pair 0 is the newest. */
typedef struct secant_pairs {
    size_t size;
    size_t count;
    const double *ss, *sy, *yy; /* count×count: sy[i * count + j] = sᵢᵀyⱼ */
    const double *sg, *yg;      /* count */
    double gg;
} secant_pairs;

static inline double secant_ss(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->ss[i * pairs->count + j];
}
static inline double secant_sy(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->sy[i * pairs->count + j];
}
static inline double secant_yy(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->yy[i * pairs->count + j];
}

/* The initial matrix: ζ on the range of Ψ, ζᶜ on its complement. */
typedef struct secant_scales {
    size_t size;
    double zeta, zeta_c; /* in: the previous values; out: the new ones */
} secant_scales;

/* A pair on offer, with its residual r = y − Bs in the model that gave the step. */
typedef struct secant_candidate {
    size_t size;
    double ss, sy, yy;
    double sr, rr;
} secant_candidate;

/* B = ζI + ΨMΨᵀ. Both arrays arrive zeroed, with room for 2·count columns. */
typedef struct secant_compact {
    size_t size;
    size_t columns; /* of Ψ */
    double *psi;    /* columns × 2·count: row c holds column c's coefficients in [S Y] */
    double *middle; /* M: columns × columns, symmetric */
    /* The host drops a column of Ψ whose pivot in ΨᵀΨ is at most rank_tolerance × the largest,
     * after scaling the columns to unit length if rank_scaled. It arrives as 0 and true, which
     * drops only what is lost in rounding. */
    double rank_tolerance;
    bool rank_scaled;
} secant_compact;

/* The model gᵀz + ½ Σ λᵢzᵢ², in orthonormal eigenvectors of B. The first `rank` span the range of
 * Ψ. If dimension = rank + 1, the last is the direction of the rest of the gradient, with λ = ζᶜ.
 * The eigenvalues come in no particular order. */
typedef struct secant_model {
    size_t size;
    size_t dimension, rank;
    const double *lambda, *g;
} secant_model;

typedef struct secant_step {
    size_t size;
    double *z;       /* model->dimension coordinates; arrives zeroed */
    double decrease; /* that the model predicts; positive */
    double norm;     /* of the step, in the norm that bounds it */
    double sigma;    /* the multiplier; arrives as NaN */
} secant_step;

/* The outcome of a step p. Where the new point is not finite, f_new is +∞ and rho is −∞. */
typedef struct secant_trial {
    size_t size;
    double radius, step_norm;
    double f, f_new;
    double slope, slope_new; /* gᵀp at both ends */
    double predicted;        /* decrease */
    double rho;              /* (f − f_new) / predicted */
} secant_trial;

typedef struct secant_verdict {
    size_t size;
    bool accept;
    double radius; /* arrives unchanged */
    double rho;    /* for the trace; arrives as the trial's */
} secant_verdict;

/* A run, as an outside solver sees it. The host counts, traces and decides when to stop: once a
 * call has returned false, the solver returns as soon as it can. */
typedef struct secant_driver secant_driver;
struct secant_driver {
    size_t size;
    double *x; /* the start point, in an array that the solver may work in */
    /* Evaluates the objective. The first call must be at the start point: it is iteration 0. */
    bool (*evaluate)(secant_driver *driver, const double *x, double *f, double *g);
    /* Reports a new iterate. */
    bool (*iterate)(secant_driver *driver, const double *x, double f, const double *g);
    /* Reports that the solver cannot go on. Ignored if the host has already stopped the run. */
    void (*give_up)(secant_driver *driver, secant_status status, const char *message);
};

/* Receives one fact about a problem's file, such as its classification. */
typedef void (*secant_fact_sink)(void *sink, const char *key, const char *value);

/* A plugin's declaration. It fills in the functions of its kind, and leaves the rest NULL. */
struct secant_plugin {
    secant_kind kind;
    const char *name;
    const char *description; /* one line */
    const secant_option *options;
    bool open_options;     /* takes undeclared settings too, and checks them in `create` */
    const char *extension; /* such as "sif": a path that ends so chooses this plugin */
    const char *family;    /* of related problems, for resampling; NULL is the name */
    const void *data;      /* the plugin's own constant, for declarations that share functions */

    size_t state_size;
    bool (*create)(secant_context *context);  /* optional; on failure, returns host->fail(...) */
    void (*destroy)(secant_context *context); /* optional; follows a failed `create` too */

    /* init: called before each step, once a pair is stored. */
    void (*init)(secant_context *context, const secant_pairs *pairs, secant_scales *scales);

    /* update: without `keep`, a pair is stored when sᵀy > ε‖s‖‖y‖. */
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
};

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
