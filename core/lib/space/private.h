/* The inside of the space. */
#ifndef SECANT_SPACE_PRIVATE_H
#define SECANT_SPACE_PRIVATE_H

#include "space/kernels/passes.h"
#include "space/kernels/two_loop_kernels.h"
#include "space/preconditioner.h"
#include "space/probes.h"
#include "space/ranks/joining.h"
#include "space/requests.h"
#include "space/span.h"

#include <assert.h>

/* With bounds. A mask has a byte for each variable, which is 1 if it is fixed. */
typedef struct {
    uint8_t *binding; /* at the iterate */
    uint8_t *trial;   /* fixed in the step, and then binding at its end */
    uint8_t *of_step; /* whichever of the two has the binding set of the last step */
    size_t binding_count;
    bool widens_y;     /* the next y has the variables that its step leaves fixed */
    bool have_changed; /* since a preconditioner was last shown them */
    double at_trial[BIND_SUMS];
    bool binding_are_measured; /* their products, by the pass that changed the metric */
} bound_masks;

/* The newest s or y is yet to become own·itself + of_older·(the vector `older`). */
typedef struct {
    size_t older;
    double own, of_older;
} pending_mix;

/* The spare s holds r once it is ready, until a step is made from it. */
typedef struct {
    enum { RESIDUAL_UNASKED, RESIDUAL_DUE, RESIDUAL_READY } state;
    double *of_y, *yr, qr;
    size_t squares;
} residual_request;

/* V. Slot k holds the vectors k (its s) and slots + k (its y). */
typedef struct {
    gram_cache *gram;
    coverage covers;
    size_t slots, count;
    double *vectors;
    size_t stride; /* from a vector to the next */
    size_t g_vector, g_trial_vector;
    float *metric;      /* NULL without a scaling */
    float *next_metric; /* what the scaling has made of it, while changes wait to take effect */
    bool metric_waits;
    bound_masks masks;

    /* V's columns, then the trial s and y. */
    const double **columns;
    size_t *column_vectors;

    bool keeps_all_digits;      /* of the products in the cache, whatever the precision */
    bool single, may_be_single; /* whether S and Y hold floats */
    size_t safe_steps;          /* in a row, after which single precision would have done */
    double *units;              /* by vector: it is this power of two times its entries */

    bool has_mixes;
    pending_mix mixes[2];
    residual_request residual;
    double short_step_sums[SHORT_STEP_SUMS];
    bool short_step_is_pending; /* its sums wait for the trial's reduction */

    bool expects_gram, has_gram; /* the sums of all of VᵀV, in `triangles` */
    product_run *wanted;
    size_t wanted_count;

    double *sums;      /* of one pass */
    double *triangles; /* of several passes, for one reduction */
    double *matrix;    /* a gram_matrix's rows */
    double *over_free; /* with bounds, the lower triangle of the iterate's last gram_matrix */
    kernel_term *terms;
} span_store;

/* What has been summed over the iterate, for probes.h. */
typedef struct {
    enum { KNOWN_NONE, KNOWN_SIZES, KNOWN_SLOPES } known;
    double sizes, over_run;
    double slope, descent, unhindered;   /* which depend on the sizes */
    int sizes_foreseen, slopes_foreseen; /* for this many more iterations */
    double tolerance, steep;             /* of ‖g‖∞; and the ranks that find it above that */
} iterate_sums;

/* The line of probes.h. Finding the size for zeros takes a pass, which most iterates do not need.
 */
typedef struct {
    const space *in;
    const double *x, *g;
    double size_of_zero; /* 0 until a zero is met */
    double tiny;         /* for PROBE_TO_ZERO */
} probe_line;

/* See preconditioner.h. Its vectors are taken when a form first needs them. */
typedef struct {
    preconditioner_form form;
    preconditioner_calls calls;
    bool is_aside, has_failed; /* the present calls; any call */
    bool is_as_noted;          /* M has not changed since the last checkpoint */
    double *work;
    float *resting_metric; /* D in the user's variables */

    /* With a factor. */
    double *whole_gradients; /* two */
    float *factor_metric;

    /* With an operator. */
    bool multiplies, varies;
    double *images;     /* by vector of the cache */
    bool *is_fresh;     /* likewise: whether the image is of this vector and this M */
    bool has_estimates; /* among the images of the steps */
    double *repair_room;

    /* With an operator and bounds. */
    uint8_t *binding; /* the variables that M leaves out */
    double *free_part;
    double *whole_image; /* of the step that is to be placed */
    double roughness;    /* wᵀw/wᵀM⁻¹w, for the gradient w that made it */
} preconditioning;

typedef struct request_room request_room;
typedef struct difference_room difference_room;

struct space {
    secant_task *task;
    arena memory;
    communicator room, *comm; /* the second is NULL for a single process */
    rank_slice slice;
    size_t n; /* on this rank */
    box bounds;
    pass_plan plan;

    space_point iterate;
    const double *start;
    double *x, *x_trial;
    double *g, *g_trial;             /* V's */
    double *whole_g, *whole_g_trial; /* the objective's; V's, but for bounds or a factor */

    space_candidate candidate;
    void (*measure)(space *self); /* the candidate, with at least one reduction; or NULL */

    span_store span;
    preconditioning m;
    trial_products trial;
    double trial_changes_x; /* on how many ranks */
    double trial_gg;        /* ‖g‖² there */
    double whole_ss;        /* of the step from which the trial's is cut or projected */

    /* These two are NULL until a plugin asks. */
    request_room *requests;
    difference_room *differences;
    space_candidate interrupted;
    void (*interrupted_measure)(space *self);

    iterate_sums sums;
    probe_direction probe_direction;
    probe_line probe_line;
    probe_slopes probe;
    int cancel; /* of a gathered task */
};

static inline bool has_bounds(const space *self) { return box_exists(&self->bounds); }

/* The entries of a vector, which for S and Y are floats if the span is `single`. */
static inline double *span_vector(const span_store *span, size_t vector) {
    return span->vectors + vector * span->stride;
}

static inline double *span_column(const span_store *span, size_t column) {
    return span_vector(span, span->column_vectors[column]);
}

static inline size_t g_column(const span_store *span) { return 2 * span->count; }
static inline size_t trial_s_column(const span_store *span) { return 2 * span->count + 1; }
static inline size_t trial_y_column(const span_store *span) { return 2 * span->count + 2; }

static inline double *span_unit(const span_store *span, size_t column) {
    return &span->units[span->column_vectors[column]];
}

static inline double span_last(const span_store *span, size_t column, size_t other) {
    return gram_last(span->gram, span->column_vectors[column], span->column_vectors[other]);
}

static inline void span_record(span_store *span, size_t column, size_t other, double product) {
    gram_set(span->gram, span->column_vectors[column], span->column_vectors[other], product);
}

static inline void span_forget(span_store *span, size_t column) {
    gram_forget_vector(span->gram, span->column_vectors[column]);
}

static inline kernel_basis basis_of(const space *self) {
    return (kernel_basis){self->span.count, self->span.columns, self->span.metric,
                          self->plan.far,   self->span.single,  self->plan.streams};
}

static inline const struct two_loop_kernels *kernels_for_pairs(const space *self) {
    return self->plan.kernels->by_precision[self->span.single];
}

/* Most loops can stop short of the padding, which is most of a very short vector. */
static inline void run_short_pass(const space *self, kernel loop, const void *job, size_t count,
                                  double *sums) {
    const size_t row = ROW_BYTES / (self->span.single ? sizeof(float) : sizeof(double));
    pass_plan plan = self->plan;
    plan.length = (self->n + row - 1) & ~(row - 1);
    pass_run(&plan, loop, job, count, sums);
}

static inline double measured_gnorm(const space *self) {
    const bool is_projected = has_bounds(self) && isfinite(self->trial_gg);
    return sqrt(is_projected ? self->span.masks.at_trial[SUM_PROJECTED] : self->trial_gg);
}

/* Makes x the iterate, once it and its gradient are in place, from what was measured there. */
static inline void adopt_measured_point(space *self) {
    bound_masks *masks = &self->span.masks;
    masks->of_step = masks->binding;
    masks->binding = masks->trial;
    masks->trial = masks->of_step;
    masks->have_changed |= masks->at_trial[SUM_ENTERING] > 0 ||
                           masks->at_trial[SUM_BINDING] != (double)masks->binding_count;
    masks->binding_count = (size_t)masks->at_trial[SUM_BINDING];
    self->iterate = (space_point){self->x, self->whole_g, measured_gnorm(self),
                                  (size_t)masks->at_trial[SUM_ACTIVE]};
}

/* space.c: makes that the candidate until it has been evaluated, since a trial may be proposed
 * already. It ends with a reduction. */
void candidate_interrupt(space *self, space_candidate candidate);

/* whole.c: makes a point with this rank's entries the candidate, as a probe. */
void whole_propose_own(space *self, const double *x);

/* precision.c. The loops over columns are for what a run does seldom, and are not tuned. */

/* Converts the pairs, if they are not in that precision. */
void precision_set(space *self, bool single);

/* For a change that plain loops make. The pairs must then prove safe afresh. */
void precision_make_double(space *self);

/* The unit of a vector of that norm: a power of two near it, or 1 in double precision. */
double precision_unit_for(const span_store *span, double norm);

/* From g's last square, which is near enough even if it is from an earlier metric. */
double precision_unit_of_g(const span_store *span);

/* That of V·coefficients, likewise from the sum of its terms' norms. */
double precision_unit_of_sum(const span_store *span, const double *coefficients);

/* In the metric. */
double precision_norm_of_gradient(const space *self, const double *g);

/* combine.c: makes the combination that was put off, if there is one. */
void combine_pending(space *self);

/* bounds.c: finds the binding variables at x, and writes `free_g` and the trial's y in that unit.
 * Its sums wait for a reduction. */
void bounds_bind(space *self, const double *x, const double *g, double *free_g, double unit);

/* path.c: writes a step whose projection is P(x − t·D⁻¹g). */
void path_write_step(const space *self, double t, double *p);

/* metric.c: has next_metric go on from the metric, unless it does. It takes its room when first
 * needed, and returns false for want of memory. */
bool metric_start_waiting(space *self);

/* gram.c */

/* Lays the reduced sums of the first columns' whole triangle out in span->matrix. */
void gram_lay_out(span_store *span, size_t columns, const double *sums);

/* Records a job's reduced sums in the cache, and returns those that follow them. */
const double *gram_record(span_store *span, const gram_job *job, const double *sums);

/* Whether the products over the free variables are the cache's less those over the binding ones.
 * That needs all digits, and pays only while most binding variables are 0 in the pairs. */
bool gram_subtracts_binding(const space *self);

/* Measures those of its products that the coverage promises. */
void gram_measure_newest_y(space *self);

/* Lets the sums of all of VᵀV ride on the next reduction, if they are expected. */
void gram_ride_along(space *self);

/* full_passes.c, which read all of V. */
void full_start(space *self);

/* Makes s = V·coefficients, and x + s. With bounds it writes s to g_trial instead, to be placed
 * from there. The sums are this rank's. */
step_sums full_step(space *self, const double *coefficients);

/* two_loop_passes.c. The first lets a piece change the metric, if there is one, and gives only
 * the sum and whether it is in range. */
metric_change two_loop_residual(space *self, secant_piece piece, void *user);

/* Makes s = of_itself·s + S·of_s, and x + s. With bounds it writes s to g_trial instead, to be
 * placed from there. Its sums wait for a reduction. */
void two_loop_step(space *self, size_t terms, double of_itself, const double *of_s, double size);

/* The pass after the evaluation, in either file: the first function makes y in that unit and sums,
 * and the second takes in the sums. */
typedef struct {
    double square; /* yᵀy + gᵀg, in that unit */
    double plain_gg;
} pair_size;

pair_size full_run_pair(space *self, double unit);
void full_record_pair(space *self);
pair_size two_loop_run_pair(space *self, double unit);
void two_loop_record_pair(space *self);

/* slopes.c. Before a trial's reduction and after it, the first two add the sums that have been
 * asked for of late. The third follows a new iterate, and the last every trial. */
void slopes_foresee_sizes(space *self);
void slopes_foresee_slopes(space *self);
void slopes_forget(space *self);
void slopes_end_trial(space *self, bool accepted);
probe_line slopes_line(space *self);

#endif
