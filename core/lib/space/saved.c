/* The long vectors of a saved state. */
#include "linalg/small.h"
#include "space/preconditioned/inside.h"

#include <string.h>

void space_export_metric(const space *self, double *values) {
    const float *metric = self->m.form == FORM_NONE ? self->span.metric : self->m.resting_metric;
    for (size_t i = 0; i < self->n; i++) {
        values[i] = metric[i];
    }
}

void space_import_metric(space *self, const double *values) {
    for (size_t i = 0; self->span.metric && i < self->n; i++) {
        self->span.metric[i] = (float)values[i];
    }
    gram_forget_metric(self->span.gram);
}

bool space_carry_next_metric(space *self, named_fields *fields) {
    const span_store *span = &self->span;
    if (named_is_reading(fields) ? !span->metric || !named_has(fields, "next_metric")
                                 : !span->metric_waits) {
        return true;
    }
    if (!metric_start_waiting(self)) {
        return false;
    }
    named_bytes(fields, "next_metric", span->next_metric, self->n * sizeof(float));
    return true;
}

void space_import_pair(space *self, const double *s, const double *y) {
    span_store *span = &self->span;
    assert(!span->single && span->count < span->slots);
    memcpy(span_column(span, trial_s_column(span)), s, self->n * sizeof *s);
    memcpy(span_column(span, trial_y_column(span)), y, self->n * sizeof *y);
    span_forget(span, trial_s_column(span));
    span_forget(span, trial_y_column(span));
    image_forget(self, trial_s_column(span));
    image_forget(self, trial_y_column(span));
}

double space_dot(space *self, const double *u, const double *v) {
    return comm_total(self->comm, small_dot(self->n, u, v));
}

/* A restored x₀ waits in the trial point's vector. */
void space_carry_iterate(space *self, named_fields *fields, const double *x) {
    const bool restores = named_is_reading(fields);
    named_reals(fields, "g", self->whole_g, self->n);
    named_reals(fields, "x0", restores ? self->x_trial : self->task->x, self->n);
    if (restores) {
        memcpy(self->x, x, self->n * sizeof *x);
        full_start(self);
    }
    named_real(fields, "gnorm", &self->iterate.gnorm);
}

void space_restore_start(space *self) {
    memcpy(self->task->x, self->x_trial, self->n * sizeof(double));
}
