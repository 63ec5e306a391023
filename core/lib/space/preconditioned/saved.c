/* A saved state's arrays are in the user's variables, so that any run can start from them. These
 * fields have what a resumed run needs to go on to the bit. */
#include "space/preconditioned/inside.h"

#include <stdio.h>
#include <string.h>

void space_export_plain_column(space *self, size_t column, double *values) {
    if (!has_factor(self)) {
        space_export_column(self, column, values);
        return;
    }
    space_export_column(self, column, self->m.work);
    self->m.is_aside = true;
    preconditioner_apply(
        self, column < self->span.count ? SECANT_FACTOR_SOLVE : SECANT_FACTOR_MULTIPLY_TRANSPOSED,
        self->m.work, values);
    self->m.is_aside = false;
}

void space_note_checkpoint(space *self) { self->m.is_as_noted = true; }

static void carry_vector(const space *self, named_fields *fields, size_t column, double *values) {
    char name[NAMED_MOST_BYTES];
    snprintf(name, sizeof name, "preconditioned.%zu", column);
    named_reals(fields, name, values, self->n);
}

static void carry_factor(space *self, named_fields *fields) {
    span_store *span = &self->span;
    for (size_t c = 0; c < g_column(span); c++) {
        if (!named_is_reading(fields)) {
            space_export_column(self, c, self->m.work);
        }
        carry_vector(self, fields, c,
                     named_is_reading(fields) ? span_column(span, c) : self->m.work);
    }
    if (span->metric) {
        named_bytes(fields, "preconditioned.metric", span->metric, self->n * sizeof(float));
    }
}

static void carry_images(space *self, named_fields *fields) {
    preconditioning *m = &self->m;
    const size_t columns = g_column(&self->span) + 1;
    uint8_t fresh[2 * SECANT_MAX_MEMORY + 1];
    for (size_t c = 0; c < columns; c++) {
        fresh[c] = m->is_fresh[vector_of_column(self, c)];
        carry_vector(self, fields, c, image_of(self, vector_of_column(self, c)));
    }
    named_bytes(fields, "preconditioned.fresh", fresh, columns);
    named_flag(fields, "preconditioned.estimates", &m->has_estimates);
    named_flag(fields, "preconditioned.varies", &m->varies);
    for (size_t c = 0; c < columns; c++) {
        m->is_fresh[vector_of_column(self, c)] = fresh[c] != 0;
    }
}

/* A run that ends within its first step may have a newer M than its checkpoint. One that has been
 * interrupted in a solve has images that are no such thing. */
bool space_carry_preconditioned(space *self, named_fields *fields) {
    const preconditioning *m = &self->m;
    if (named_is_reading(fields) ? !named_has(fields, "preconditioned") : !m->work) {
        return true;
    }
    bool is_whole = m->is_as_noted && !(has_operator(self) && m->has_failed);
    named_flag(fields, "preconditioned", &is_whole);
    if (is_whole && has_factor(self)) {
        carry_factor(self, fields);
    } else if (is_whole && has_operator(self)) {
        carry_images(self, fields);
    }
    return is_whole;
}
