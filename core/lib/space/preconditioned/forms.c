/* Takes the space from one form of the preconditioner to another. */
#include "space/preconditioned/inside.h"

#include "linalg/gram_repair.h"

#include <string.h>

void space_attach_preconditioner(space *self, preconditioner_calls calls) { self->m.calls = calls; }

preconditioner_form space_form(const space *self) { return self->m.form; }

preconditioner_form space_form_for(const space *self, int operations) {
    const bool is_factor = (operations & SECANT_FACTOR) == SECANT_FACTOR && !has_bounds(self);
    return is_factor ? FORM_FACTOR : operations ? FORM_OPERATOR : FORM_NONE;
}

bool space_preconditioner_varies(const space *self) { return self->m.varies; }

static double *take_vectors(space *self, size_t count) {
    return pass_vectors(&self->memory, count * self->span.stride);
}

static void reserve_for_operator(space *self) {
    preconditioning *m = &self->m;
    const size_t vectors = span_vectors(self->span.slots - 1);
    m->images = take_vectors(self, vectors);
    m->is_fresh = arena_take(&self->memory, vectors, sizeof *m->is_fresh);
    m->repair_room = arena_doubles(&self->memory, vectors * vectors + gram_repair_room(vectors));
    if (has_bounds(self)) {
        m->whole_image = take_vectors(self, 1);
        m->free_part = take_vectors(self, 1);
        m->binding = arena_take(&self->memory, self->plan.length, 1);
    }
}

static void reserve_for_factor(space *self) {
    preconditioning *m = &self->m;
    m->whole_gradients = take_vectors(self, 2);
    if (self->span.metric || m->resting_metric) {
        m->factor_metric = arena_take(&self->memory, self->plan.length, sizeof(float));
    }
}

static bool reserve(space *self, preconditioner_form form) {
    preconditioning *m = &self->m;
    m->work = m->work ? m->work : take_vectors(self, 1);
    if (form == FORM_OPERATOR && !m->images) {
        reserve_for_operator(self);
    } else if (form == FORM_FACTOR && !m->whole_gradients) {
        reserve_for_factor(self);
    }
    return !self->memory.failed;
}

static void convert_pairs(space *self, secant_operation of_s, secant_operation of_y) {
    span_store *span = &self->span;
    for (size_t c = 0; c < g_column(span); c++) {
        memcpy(self->m.work, span->columns[c], self->n * sizeof(double));
        preconditioner_apply(self, c < span->count ? of_s : of_y, self->m.work,
                             span_column(span, c));
    }
}

/* Changes of D that wait are lost. */
static void begin_change(space *self) {
    span_store *span = &self->span;
    combine_pending(self);
    precision_make_double(self);
    span->metric_waits = span->has_gram = span->masks.binding_are_measured = false;
    span->residual.state = RESIDUAL_UNASKED;
    self->m.is_as_noted = false;
}

static void move_whole_g(space *self, double *whole_g, double *whole_g_trial) {
    self->iterate.g = self->whole_g = memcpy(whole_g, self->whole_g, self->n * sizeof(double));
    self->whole_g_trial = whole_g_trial;
}

/* The D of the user's variables comes back as it was left. */
static void leave_form(space *self) {
    preconditioning *m = &self->m;
    if (has_factor(self)) {
        convert_pairs(self, SECANT_FACTOR_SOLVE, SECANT_FACTOR_MULTIPLY_TRANSPOSED);
        move_whole_g(self, self->g, self->g_trial);
        m->factor_metric = self->span.metric;
    }
    self->span.metric = m->resting_metric;
    m->resting_metric = NULL;
    m->form = FORM_NONE;
    m->varies = false;
}

void space_release_factor(space *self) {
    if (has_factor(self)) {
        begin_change(self);
        leave_form(self);
    }
}

static void enter_form(space *self, preconditioner_form form) {
    preconditioning *m = &self->m;
    m->form = form;
    m->resting_metric = self->span.metric;
    self->span.metric = form == FORM_FACTOR ? m->factor_metric : NULL;
    for (size_t i = 0; self->span.metric && i < self->plan.length; i++) {
        self->span.metric[i] = 1;
    }
    if (form == FORM_FACTOR) {
        move_whole_g(self, m->whole_gradients, m->whole_gradients + self->span.stride);
        convert_pairs(self, SECANT_FACTOR_MULTIPLY, SECANT_FACTOR_SOLVE_TRANSPOSED);
        return;
    }
    for (size_t age = 0; age < self->span.count; age++) {
        memset(image_of(self, vector_of_column(self, age)), 0, self->n * sizeof(double));
    }
}

bool space_follow_preconditioner(space *self, int operations) {
    preconditioning *m = &self->m;
    const preconditioner_form form = space_form_for(self, operations);
    if (form != FORM_NONE && !reserve(self, form)) {
        return false;
    }
    begin_change(self);
    if (form != m->form && m->form != FORM_NONE) {
        leave_form(self);
    }
    if (form != m->form) {
        enter_form(self, form);
    }
    m->multiplies = operations & SECANT_MULTIPLY;
    if (has_factor(self)) {
        factor_take_gradient(self, self->whole_g, self->g);
    } else if (has_operator(self)) {
        images_forget_all(self);
    }
    if (m->binding) {
        memcpy(m->binding, self->span.masks.binding, self->n);
    }
    return true;
}

double space_last_step_square(const space *self) {
    return self->span.count > 0 ? span_last(&self->span, 0, 0) : NAN;
}

double space_measure_step_square(space *self) {
    if (has_operator(self) && self->m.multiplies && self->span.count > 0 &&
        !self->m.is_fresh[vector_of_column(self, 0)]) {
        space_want_product(self, 0, 0);
        space_measure_wanted(self);
    }
    return space_last_step_square(self);
}
