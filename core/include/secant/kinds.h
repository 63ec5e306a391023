/* What each kind of plugin is given, and gives back. Include it through secant/plugin.h. */
#ifndef SECANT_KINDS_H
#define SECANT_KINDS_H

#include <secant/model.h>
#include <secant/preconditioner.h>
#include <secant/products.h>
#include <secant/requests.h>

/* The run, as it stood when this iteration began. */
typedef struct secant_run {
    size_t size;
    int64_t iteration;   /* the row of the trace that is being made */
    int64_t evaluations; /* in the rows before it */
    double f, gnorm;     /* at the iterate */
    double radius;       /* for this iteration's step */
    double rho;          /* of the last step; NaN if no radius rule judged it */
    bool accepted;       /* the last step; true before the first */
    bool exact;          /* the last verdict's */
    double zeta, zeta_c; /* in force: for an init the previous values, then its own */
    /* The curvature along the last step, as measured and in its model; NaN if it gave no pair. */
    double sy, sbs;
    size_t pairs;          /* that were stored, and so are in the model of this iteration's step */
    secant_oracle *oracle; /* for the two functions below; NULL outside the engine's runs */
    bool has_bounds;       /* on any rank */
} secant_run;

/* Asks for f, g or a product with the Hessian: see secant/requests.h. Returns NULL if the run has
 * ended, or if there is none. */
static inline const secant_answer *secant_ask(const secant_run *run, secant_query query) {
    query.size = sizeof query;
    return SECANT_HAS(run, oracle) && run->oracle ? run->oracle->ask(run->oracle, &query) : NULL;
}

/* For a rule for pairs: stores the answer that it has just had. */
static inline bool secant_store(const secant_run *run) { return run->oracle->store(run->oracle); }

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

/* An update's two-loop recursion, on inner products. For B = ζI + ΨMΨᵀ, which must be positive
 * definite, B⁻¹g = r + Sβ with r = q/ζ and q = g − Yα. The first loop writes α, and the second β.
 * Neither sees ζᶜ: where that differs, the host adds its part if the update `spans_pairs`. */
typedef struct secant_loops {
    size_t size;
    const double *alpha, *yr; /* count each: α, and Yᵀr */
    double qr;
    double *beta;
} secant_loops;

/* What Δ means to a subproblem solver or a radius rule, and so what `secant check` asks of it. */
typedef enum secant_contract {
    SECANT_TRUST_REGION = 0, /* the step stays within Δ, and a rejection shrinks Δ */
    SECANT_CUBIC, /* Δ sets the weight w of the term w‖z‖³/3; the step's sigma is w‖z‖ */
    SECANT_LINE_SEARCH, /* Δ changes only the step's length, and may grow after a rejection */
    SECANT_REGULARISED, /* the step solves (B + σI)z = −g, and a rejection raises σ */
    SECANT_NO_CONTRACT  /* only what the engine needs: finite numbers */
} secant_contract;

/* The step from x to a point of the projected gradient path P(x − t·g), in the scaled variables. */
typedef struct secant_path_step {
    double length, slope; /* ‖s‖ and gᵀs; the first is ∞ if the step is not finite */
    int64_t stopped;      /* the variables that it brings to their bounds */
} secant_path_step;

/* A step p that has run into bounds, before f is evaluated. The trial point arrives as P(x + p),
 * where P projects onto the box. Each function replaces it, and returns false if the run has ended.
 * The point that is left when the plugin returns is evaluated. */
typedef struct secant_projection secant_projection;
struct secant_projection {
    size_t size;
    double unprojected_decrease; /* that the model predicts for p */
    /* The Cauchy step −t·g, which is the best along −g within Δ if there are no bounds. */
    double cauchy_t, cauchy_decrease;

    /* The step to the trial point, as it stands. */
    double decrease, slope; /* that the model predicts; gᵀs */
    int64_t stopped;        /* variables that the last move ran into their bounds */
    int64_t free_count;     /* those that are neither stopped in this step nor binding at x */

    /* Subspace minimization: the stopped variables stay, the subproblem is solved for the free ones
     * with what is left of Δ, and the result is projected. */
    bool (*minimize)(secant_projection *step);
    bool (*descend)(secant_projection *step, double t); /* to P(x − t·g) */
    bool (*restart)(secant_projection *step);           /* back to P(x + p) */
    bool (*shorten)(secant_projection *step, double t); /* to P(x + t·p), for 0 < t ≤ 1 */

    /* It can be true only for a plugin that declares `on_demand`. Then p is a cut step, `decrease`
     * is an estimate that needs no eigenvalues, and the Cauchy step is NaN. `decompose` ends that,
     * at the cost of an eigenproblem, as `minimize` and `descend` do. */
    bool is_estimate;
    bool (*decompose)(secant_projection *step);

    /* A preconditioner couples the variables, so `minimize` leaves the point as it is, and
     * `descend` goes along −g itself, as far as makes the slope that of −t·M⁻¹g. */
    bool is_preconditioned;

    /* For a plugin that sets context->sees_every_step, and so is called even if `stopped` is 0. */
    int64_t active_count; /* the variables that are at a bound at x */
    /* The last step, if it was accepted and the run has not moved since: f before it, ‖s‖, and gᵀs
     * at both ends. Otherwise they are NaN. */
    double last_f, last_length, last_slope, last_slope_new;
    /* Measures the step to P(x − t·g), and leaves the trial point as it is. t = ∞ gives the path's
     * end, which is a corner of the box but for variables with gᵢ = 0. With a preconditioner no
     * length is finite. */
    secant_path_step (*survey)(secant_projection *step, double t);
    /* Makes such a step whatever Δ is, and predicts the decrease −gᵀs. It is rejected if f falls by
     * less than `share` of that. Δ grows to its length, and falls back after a rejection. */
    bool (*leap)(secant_projection *step, double t, double share);
};

/* The outcome of a step p. Where the new point is not finite, f_new is +∞ and rho is −∞. */
typedef struct secant_trial {
    size_t size;
    double radius, step_norm;
    double f, f_new;
    double slope, slope_new; /* gᵀp at both ends */
    double predicted;        /* decrease */
    double rho;              /* (f − f_new) / predicted */
    double noise;            /* the change in f that noise can explain; 0 unless it was measured */
    /* ‖g‖ at both ends, as the trace has it; the second is NaN where f_new is not finite. */
    double gnorm, gnorm_new;
} secant_trial;

/* trial->noise, or 0 if the trial is from a program that is older than that field. */
static inline double secant_trial_noise(const secant_trial *trial) {
    return SECANT_HAS(trial, noise) ? trial->noise : 0;
}

typedef struct secant_verdict {
    size_t size;
    bool accept;
    double radius; /* arrives unchanged */
    double rho;    /* for the trace; arrives as the trial's */
    bool exact;    /* asks a line search's solver for a step of length Δ, not of at most Δ */
} secant_verdict;

/* The trial whose pair is on offer. A first step that no radius rule judged has `predicted` 0. */
typedef struct secant_offer {
    size_t size;
    const secant_trial *trial;
    bool accepted;
    double next_radius;
    double ss, sy, yy; /* as measured, before any rule changed the pair */
    double sbs;        /* sᵀBs, in the model that gave the step */
} secant_offer;

/* What a rule does to the pairs; it arrives as no change. Pair 0 is the one on offer, so there can
 * be memory + 1 of them. If too many are left after the last rule, the oldest goes. */
typedef struct secant_revision {
    size_t size;
    /* count: the model takes weights[i]·yᵢ for yᵢ. The products that a rule sees leave them out. */
    double *weights;
    bool *drop; /* count; drop[0] arrives set if the update or an earlier rule refused the pair */
    /* 2·count each: pair 0 becomes these combinations of [S Y], at the cost of a pass over them. */
    double *s, *y;
    double y_of_bs; /* y also gains this times Bs; for a chain's first rule only */
    double scale;   /* multiplies ζ and ζᶜ */
    /* Returns 2·count zeros to fill in: column c of [S Y] becomes that combination of [S Y]. All
     * combinations are of the pairs as the rule saw them. It costs O(m²n). */
    double *(*rewrite)(struct secant_revision *revision, size_t column);
} secant_revision;

/* The start of a run, where no pair gives the model a scale. A plugin sets `radius` and `zeta`,
 * and may search along −g first: the last length that it tries is then taken. */
typedef struct secant_opening secant_opening;
struct secant_opening {
    size_t size;
    double f, gnorm, xnorm; /* at x₀; the norms are in the scaled variables */
    double radius, zeta;    /* both arrive as 1; zeta serves as ζᶜ too */
    /* Gives f at that distance along −g, or +∞ outside the domain. Returns false once the run has
     * ended, as it does when the lengths fall to rounding. */
    bool (*try_length)(secant_opening *opening, double length, double *f);
    /* What the radius rule makes of `radius` after the last trial, as a step of the model B = I. */
    double (*judge)(secant_opening *opening);
    /* |gᵀs| of the last trial, as a share of gnorm·length: 1, unless bounds cut the step short. */
    double share;
};

/* opening->share, or 1 if the opening is from a program that is older than that field. */
static inline double secant_opening_share(const secant_opening *opening) {
    return SECANT_HAS(opening, share) ? opening->share : 1;
}

/* Writes the entries [first, first + count) of d. Pieces depend on n alone, start at multiples of
 * 32, and may run on several threads at once. */
typedef double (*secant_piece)(void *user, size_t first, size_t count, float *d);

/* The piece that copies from an array of n doubles. */
static inline double secant_copy_piece(void *diagonal, size_t first, size_t count, float *d) {
    for (size_t i = first; i < first + count; i++) {
        d[i] = (float)((const double *)diagonal)[i];
    }
    return 0;
}

/* The diagonal D, which stands for the Hessian's: the method works in the variables D^½x. D starts
 * as I, and its entries must stay within [1e-30, 1e30]. The vectors here are not scaled. */
typedef struct secant_scaling secant_scaling;
struct secant_scaling {
    size_t size;
    const double *x, *g; /* the iterate */
    const double *s, *y; /* the pair that the step to it left in the store, or NULL */
    double ss, yy;       /* of that pair: sᵀDs and yᵀD⁻¹y */
    double sy, abs_sy;   /* of the step, as measured: sᵀy and Σ|sᵢyᵢ| */
    /* Changes D piece by piece, and redoes the inner products in the same pass. Δ follows the
     * length of the newest step. Returns the sum of what the pieces return. */
    double (*rewrite)(secant_scaling *scaling, secant_piece piece, void *user);
    /* Writes the n entries that the task or the problem gives at x. Returns false if the run has
     * ended. It is NULL unless the plugin declares `needs_diagonal`. */
    bool (*given)(secant_scaling *scaling, double *d);
    int64_t free_count; /* the variables that no bound holds */
    /* For a scaling that declares `lean`, s and y are NULL while the pairs are kept in single
     * precision. The pair is then s_unit·single_s and y_unit·single_y, unless these are NULL too.
     */
    const float *single_s, *single_y;
    double s_unit, y_unit;
    /* `rewrite` with secant_copy_piece, but a refusal gives the entry as it was before rounding. */
    void (*assign)(secant_scaling *scaling, const double *d);
    /* (sᵀDs·yᵀD⁻¹y)/(sᵀs·yᵀy) of the step, as measured: cos²(s, y) without D over that with it.
     * Above 1, D has made the problem worse conditioned along this step. It is NaN without a new
     * pair, and for a pair that a rule has stored. */
    double cosine_ratio;
};

/* How a plugin of kind `preconditioner` chooses M for the next step. Until it sets `operations`
 * there is none. The vectors are in the user's variables, and on several ranks they are slices; all
 * ranks must then make the same choices. */
typedef struct secant_preconditioning secant_preconditioning;
struct secant_preconditioning {
    size_t size;
    const double *x, *g; /* the iterate; g is not projected */
    double f, gnorm;     /* there, as the trace will have them */
    int64_t evaluations; /* so far */
    bool moved;          /* x is new: this is the start, or a step has been accepted */
    /* The trial that has just been judged, or NULL; context->run has the Δ that follows from it. If
     * it was rejected though f and g are finite there, these are its point and gradient. */
    const secant_trial *trial;
    const double *rejected_x, *rejected_g;
    /* A saved run goes on. The plugin must make M what it was, from what it has carried, with no
     * evaluation; of the fields that it writes, only `operations` and `proposal` are read. */
    bool resuming;
    /* With bounds: the variables that the next step leaves fixed, and whether they differ from the
     * last call's. `apply` gets zeros in them, and what it writes there is ignored. */
    const bool *binding;
    bool binding_changed;
    /* The task's or the problem's, or NULL. It lasts for the run, and its calls are counted and
     * timed. Once the run has ended, `matrix` and `jacobian` return NULL. */
    const secant_preconditioner *given;
    bool has_ranks;         /* the solve is on several */
    bool has_given_scaling; /* the scaling is a given diagonal, or a plugin of the user's */
    bool has_noisy_g;       /* it comes from differences, or from single precision */
    /* Evaluates f and g at a point within the bounds, which the run pays for. Returns false if the
     * run has ended. */
    bool (*evaluate)(secant_preconditioning *call, const double *x, double *f, double *g);
    /* Call it before a factor that is in use is changed or given up. The pairs are kept in its
     * variables, and this takes them back to the user's. */
    void (*release)(secant_preconditioning *call);

    /* What the plugin's `apply` can do from now on, or 0 for no M; it arrives as it was. A factor
     * is used if there are no bounds, and the scaling then works in its variables Rx. Otherwise the
     * scaling rests, and SECANT_SOLVE is needed. With SECANT_MULTIPLY, which must invert the solve
     * over the free variables, the lengths of steps stay exact when M or the binding set changes.
     */
    int operations;
    bool changed;     /* M is not what it was */
    bool drops_pairs; /* they would only spoil it */
    /* For an M whose scale is known: if `zeta` is set, it becomes ζ and ζᶜ, and Δ becomes `reach`
     * times the length of the step −M⁻¹g/ζ. The run then needs no first step. They arrive as 0 and
     * 1. */
    double zeta, reach;
    /* A point within the bounds that the next iteration tries in place of a step, such as the
     * minimiser of M's own model in the box. It must last until the next call. If f is lower there,
     * it becomes the iterate, and the pairs are dropped. */
    const double *proposal;
};

/* Moves what a plugin remembers into a run's saved state, and back when the run is resumed. */
typedef struct secant_carrier secant_carrier;
struct secant_carrier {
    size_t size;
    bool restoring;
    /* Copies bytes that hold no pointer, in that direction. Returns false if it could not. */
    bool (*move)(secant_carrier *carrier, void *bytes, size_t count);
};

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

    /* For a solver that asks for f and for g apart. The first is `evaluate`, and writes both, but
     * counts only the parts that are `wanted`. The second counts a part that the solver later takes
     * from an evaluation that did not count it. */
    bool (*evaluate_for)(secant_driver *driver, int wanted, const double *x, double *f, double *g);
    void (*count)(secant_driver *driver, int wanted);
    /* Writes the Hessian at x times v, which counts as a product. */
    bool (*hessp)(secant_driver *driver, const double *x, const double *v, double *hv);
};

#endif
