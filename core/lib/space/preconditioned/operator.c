/* The steps and pairs of an operator M. A step is p = Sβ + M⁻¹w for some gradient w, so its image
 * is (MS)β + w. A fixed M then costs one solve an iteration, for M⁻¹g⁺. After a change, the
 * two-loop recursion solves for w and for y, and needs no older image. */
#include "linalg/rounding.h"
#include "space/preconditioned/inside.h"

#include <string.h>

static void scale_into(size_t n, double *to, double factor, const double *from) {
    for (size_t i = 0; i < n; i++) {
        to[i] = factor * from[i];
    }
}

/* to = of_g·g + Y·of_y, or the same of their images. */
static void sum_gradients(const space *self, bool of_images, const double *of_y, double of_g,
                          double *to) {
    const span_store *span = &self->span;
    scale_into(self->n, to, of_g, of_images ? image_of(self, span->g_vector) : self->g);
    for (size_t age = 0; age < span->count; age++) {
        const size_t y = vector_of_column(self, span->count + age);
        if (of_y[age] != 0) {
            small_add(self->n, to, of_y[age], of_images ? image_of(self, y) : span_vector(span, y));
        }
    }
}

static bool ys_are_fresh(const space *self) {
    bool fresh = true;
    for (size_t c = self->span.count; c < g_column(&self->span); c++) {
        fresh &= self->m.is_fresh[vector_of_column(self, c)];
    }
    return fresh;
}

/* Writes w = of_g·g + Y·of_y and r = M⁻¹w, and returns wᵀr. With bounds, the recursion has no image
 * of g, and a solve for w costs no more than that would. */
static double make_gradient_part(space *self, const double *of_y, double of_g, double *w,
                                 double *r) {
    const size_t g = self->span.g_vector;
    sum_gradients(self, false, of_y, of_g, w);
    if (ys_are_fresh(self) && (self->m.is_fresh[g] || !has_bounds(self))) {
        image_refresh(self, g);
        sum_gradients(self, true, of_y, of_g, r);
        const double square = total_dot(self, w, r);
        if (square > 0) {
            return square;
        }
    }
    preconditioner_apply(self, SECANT_SOLVE, w, r);
    return total_dot(self, w, r);
}

/* The spare s holds r, and its image q. */
void operator_residual(space *self) {
    span_store *span = &self->span;
    residual_request *residual = &span->residual;
    const size_t spare = vector_of_column(self, trial_s_column(span));
    double *r = span_vector(span, spare);
    residual->qr = make_gradient_part(self, residual->of_y, 1, image_of(self, spare), r);
    for (size_t age = 0; age < span->count; age++) {
        residual->yr[age] = long_dot(self->n, span->columns[span->count + age], r);
    }
    comm_sum(self->comm, residual->yr, span->count);
    residual->state = RESIDUAL_READY;
}

/* A step and its image. */
typedef struct {
    double *p, *image;
} step_room;

static step_room trial_room(const space *self) {
    const size_t s = vector_of_column(self, trial_s_column(&self->span));
    return (step_room){span_vector(&self->span, s), image_of(self, s)};
}

static step_room whole_room(const space *self) {
    return has_bounds(self) ? (step_room){self->g_trial, self->m.whole_image} : trial_room(self);
}

static void move_by_trial_step(space *self) {
    const double *s = trial_room(self).p;
    for (size_t i = 0; i < self->n; i++) {
        self->x_trial[i] = self->x[i] + s[i];
    }
}

/* An estimate of Mp is corrected by a multiple of w, so that pᵀMp exceeds (wᵀp)²/wᵀM⁻¹w. */
static double bound_square(space *self, step_room step, double ss, const double *w, double ww) {
    const double wp = total_dot(self, w, step.p);
    const double least = wp / ww * wp;
    if (!(ss < least) || !isfinite(least) || wp == 0) {
        return ss;
    }
    const double mended = 2 * least - fmax(0, ss);
    small_add(self->n, step.image, (mended - ss) / wp, w);
    return mended;
}

/* The room has M⁻¹w and w, whose product is ww. */
static step_sums add_steps(space *self, step_room step, const double *of_s, double ww) {
    const span_store *span = &self->span;
    preconditioning *m = &self->m;
    double *w = memcpy(m->work, step.image, self->n * sizeof(double));
    for (size_t age = 0; age < span->count; age++) {
        small_add(self->n, step.p, of_s[age], span->columns[age]);
        if (!m->multiplies) {
            small_add(self->n, step.image, of_s[age],
                      image_refresh(self, vector_of_column(self, age)));
        }
    }
    if (m->multiplies && span->count > 0) {
        preconditioner_apply(self, SECANT_MULTIPLY, step.p, step.image);
    }
    double sums[] = {long_dot(self->n, step.p, step.image), long_dot(self->n, step.p, self->g),
                     long_dot(self->n, w, w)};
    comm_sum(self->comm, sums, sizeof sums / sizeof *sums);
    m->roughness = ww > 0 ? sums[2] / ww : 0;
    m->is_fresh[vector_of_column(self, trial_s_column(span))] = true;
    span_forget(&self->span, trial_s_column(span));
    if (!has_bounds(self)) {
        move_by_trial_step(self);
    }
    return (step_sums){bound_square(self, step, sums[0], w, ww), sums[1]};
}

step_sums operator_step(space *self, const double *coefficients) {
    const size_t k = self->span.count;
    const step_room step = whole_room(self);
    const double ww =
        make_gradient_part(self, coefficients + k, coefficients[2 * k], step.image, step.p);
    return add_steps(self, step, coefficients, ww);
}

double operator_step_from_residual(space *self, double of_r, const double *of_s) {
    const step_room residual = trial_room(self);
    const step_room step = whole_room(self);
    scale_into(self->n, step.p, of_r, residual.p);
    scale_into(self->n, step.image, of_r, residual.image);
    return add_steps(self, step, of_s, of_r * of_r * self->span.residual.qr).ss;
}

void operator_step_downhill(space *self, double t) {
    const span_store *span = &self->span;
    const step_room step = whole_room(self);
    const double gg = span_last(span, g_column(span), g_column(span));
    self->m.roughness = total_dot(self, self->g, self->g) / gg;
    scale_into(self->n, step.p, gg > 0 ? -t / self->m.roughness : 0, self->g);
    if (self->m.multiplies) {
        preconditioner_apply(self, SECANT_MULTIPLY, step.p, step.image);
    } else {
        scale_into(self->n, step.image, -t, self->g);
        self->m.has_estimates = true;
    }
    self->whole_ss = total_dot(self, step.p, step.image);
}

void operator_take_fraction(space *self, double fraction) {
    const step_room step = trial_room(self);
    scale_into(self->n, step.p, fraction, step.p);
    scale_into(self->n, step.image, fraction, step.image);
    move_by_trial_step(self);
}

/* Bounds have taken d off the step fraction·p. Without products with M, its part along p is still
 * exact, and d is taken to be as rough as the gradient w that made p. */
static void estimate_stopped_step(space *self, step_room whole, double fraction) {
    const step_room step = trial_room(self);
    const double along = total_dot(self, step.p, whole.image) / self->whole_ss;
    for (size_t i = 0; i < self->n; i++) {
        step.image[i] =
            along * whole.image[i] - self->m.roughness * (fraction * whole.p[i] - step.p[i]);
    }
    self->trial.cut_off *= self->m.roughness;
    self->trial.ss = along * along * self->whole_ss + self->trial.cut_off;
    self->m.has_estimates = true;
}

static void measure_stopped_step(space *self, step_room whole, double fraction) {
    const step_room step = trial_room(self);
    double sums[2] = {0};
    preconditioner_apply(self, SECANT_MULTIPLY, step.p, step.image);
    for (size_t i = 0; i < self->n; i++) {
        sums[0] += step.p[i] * step.image[i];
        sums[1] +=
            (fraction * whole.p[i] - step.p[i]) * (fraction * whole.image[i] - step.image[i]);
    }
    comm_sum(self->comm, sums, 2);
    self->trial.ss = sums[0];
    self->trial.cut_off = larger_of(0, sums[1]);
}

void operator_place_step(space *self, double fraction) {
    const step_room whole = whole_room(self);
    const size_t s = trial_s_column(&self->span);
    if (self->trial.stopped == 0) {
        scale_into(self->n, trial_room(self).image, fraction, whole.image);
        self->trial.ss = fraction * fraction * self->whole_ss;
    } else {
        (self->m.multiplies ? measure_stopped_step : estimate_stopped_step)(self, whole, fraction);
    }
    self->m.is_fresh[vector_of_column(self, s)] = true;
    span_record(&self->span, s, s, self->trial.ss);
}

/* Returns whether that has given the image of y. The solves with g and with y are of one symmetric
 * M only if gᵀM⁻¹y is the same from either. */
static bool compare_with_image_of_g(space *self, size_t y) {
    const span_store *span = &self->span;
    const double *of_g = image_of(self, span->g_vector);
    const double *of_y = image_of(self, y);
    double sums[] = {
        long_dot(self->n, self->g, of_g), long_dot(self->n, span_vector(span, y), of_y),
        long_dot(self->n, self->g, of_y), long_dot(self->n, span_vector(span, y), of_g)};
    comm_sum(self->comm, sums, sizeof sums / sizeof *sums);
    const bool differ = fabs(sums[2] - sums[3]) > SYMMETRY_ROUNDING * (sums[0] + fabs(sums[1]));
    self->m.varies |= differ;
    return !differ && sums[1] > IMAGE_ROUNDING * sums[0];
}

static void make_image_of_y(space *self, size_t y) {
    const span_store *span = &self->span;
    bool *is_fresh = self->m.is_fresh;
    is_fresh[y] = is_fresh[span->g_trial_vector] = false;
    if (is_fresh[span->g_vector] && !has_bounds(self)) {
        memcpy(image_of(self, y), image_refresh(self, span->g_trial_vector),
               self->n * sizeof(double));
        small_add(self->n, image_of(self, y), -1, image_of(self, span->g_vector));
        is_fresh[y] = compare_with_image_of_g(self, y);
    }
    image_refresh(self, y);
    if (is_fresh[span->g_vector] && has_bounds(self)) {
        compare_with_image_of_g(self, y);
    }
}

void operator_measure_pair(space *self) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    const size_t y = trial_y_column(span);
    const bool all = span->covers == COVER_ALL;
    const double ss = self->trial.ss;
    make_image_of_y(self, vector_of_column(self, y));
    images_measure_row(self, vector_of_column(self, s), all ? s : span->count > 0);
    images_measure_row(self, vector_of_column(self, y), all ? y : span->count + (span->count > 0));
    span_record(span, s, s, ss);
    span_record(span, g_column(span), s, self->trial.slope);
    if (all) {
        image_refresh(self, span->g_trial_vector);
        images_measure_row(self, span->g_trial_vector, y + 1);
        images_reconcile(self, y + 2);
    }
    self->trial.ss = span_last(span, s, s);
    self->trial.yy = span_last(span, y, y);
}
