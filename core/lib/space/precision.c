/* The precision of the pairs. Rounding s to single precision gives it a part along the stiffest
 * direction, which adds about ε·λ_max·‖s‖ to y. Unless that is far below ‖y‖, it spoils ζ, and a
 * run can take many times as long. So a run starts in double precision, narrows its pairs once the
 * memory has been safe for m + 1 steps, and widens them as soon as it is not. */
#include "linalg/rounding.h"
#include "linalg/small.h"
#include "space/private.h"

#include <string.h>

/* The largest yᵀy/sᵀy stands for λ_max. A square that is from an earlier D is near enough. */
static bool single_is_safe(const span_store *span) {
    double stiffest = 0;
    double softest = INFINITY;
    for (size_t age = 0; age < span->count; age++) {
        const size_t y = span->count + age;
        const double yy = span_last(span, y, y);
        stiffest = larger_of(stiffest, yy / span_last(span, age, y));
        softest = smaller_of(softest, yy / span_last(span, age, age));
    }
    return isfinite(softest) && stiffest <= SINGLE_CONDITION * sqrt(softest);
}

double precision_unit_for(const span_store *span, double norm) {
    return span->single && isnormal(norm) ? ldexp(1, ilogb(norm)) : 1;
}

double precision_unit_of_g(const span_store *span) {
    return precision_unit_for(span, sqrt(span_last(span, g_column(span), g_column(span))));
}

double precision_unit_of_sum(const span_store *span, const double *coefficients) {
    double bound = 0;
    for (size_t c = 0; span->single && c <= g_column(span); c++) {
        bound += coefficients[c] != 0 ? fabs(coefficients[c]) * sqrt(span_last(span, c, c)) : 0;
    }
    return precision_unit_for(span, bound);
}

/* The floats take the first half of a vector's room. */
static void narrow(space *self, size_t vector, double unit) {
    char *bytes = (char *)span_vector(&self->span, vector);
    const double inverse = 1 / unit;
    for (size_t first = 0; first < self->plan.length; first += KERNEL_TILE) {
        double wide[KERNEL_TILE];
        float entries[KERNEL_TILE];
        memcpy(wide, bytes + first * sizeof *wide, sizeof wide);
        for (size_t i = 0; i < KERNEL_TILE; i++) {
            entries[i] = (float)(wide[i] * inverse);
        }
        memcpy(bytes + first * sizeof *entries, entries, sizeof entries);
    }
    self->span.units[vector] = unit;
}

static void widen(space *self, size_t vector) {
    char *bytes = (char *)span_vector(&self->span, vector);
    const double unit = self->span.units[vector];
    for (size_t end = self->plan.length; end > 0; end -= KERNEL_TILE) {
        double wide[KERNEL_TILE];
        float entries[KERNEL_TILE];
        memcpy(entries, bytes + (end - KERNEL_TILE) * sizeof *entries, sizeof entries);
        for (size_t i = 0; i < KERNEL_TILE; i++) {
            wide[i] = unit * entries[i];
        }
        memcpy(bytes + (end - KERNEL_TILE) * sizeof *wide, wide, sizeof wide);
    }
    self->span.units[vector] = 1;
}

/* The spare pair changes too, since a combination that was put off may need it. */
void precision_set(space *self, bool single) {
    span_store *span = &self->span;
    const bool changes = span->single != single;
    span->single = single;
    for (size_t vector = 0; changes && vector < 2 * span->slots; vector++) {
        if (single) {
            const double square = gram_last(span->gram, vector, vector);
            narrow(self, vector, precision_unit_for(span, sqrt(square)));
        } else {
            widen(self, vector);
        }
    }
}

void precision_make_double(space *self) {
    self->span.safe_steps = 0;
    precision_set(self, false);
}

/* A combined pair is rounded, and its products are not. */
double space_product_error(const space *self) {
    return self->span.single && !self->span.keeps_all_digits ? SINGLE_ROUNDING : 0;
}

bool space_note_new_pair(space *self, bool needs_all_digits) {
    span_store *span = &self->span;
    const bool was_single = span->single;
    if (span->may_be_single && self->m.form != FORM_OPERATOR) {
        const bool has_digits = span->keeps_all_digits || !needs_all_digits;
        span->safe_steps = has_digits && single_is_safe(span) ? span->safe_steps + 1 : 0;
        precision_set(self, span->safe_steps >= span->slots);
    }
    return span->single != was_single;
}

/* The units are saved, since in others, other entries could underflow. */
void space_carry_precision(space *self, named_fields *fields) {
    span_store *span = &self->span;
    double units[2 * SECANT_MAX_MEMORY];
    for (size_t c = 0; c < g_column(span); c++) {
        units[c] = *span_unit(span, c);
    }
    named_size(fields, "precision.safe_steps", &span->safe_steps);
    named_reals(fields, "precision.units", units, g_column(span));
    if (named_is_reading(fields) && span->may_be_single && span->safe_steps >= span->slots) {
        span->single = true;
        for (size_t c = 0; c < g_column(span); c++) {
            narrow(self, span->column_vectors[c], units[c]);
        }
    }
}

double precision_norm_of_gradient(const space *self, const double *g) {
    const float *metric = self->span.metric;
    double square = 0;
    for (size_t i = 0; i < self->n; i++) {
        square += g[i] * (metric ? g[i] / metric[i] : g[i]);
    }
    return sqrt(comm_total(self->comm, square));
}

void space_export_column(const space *self, size_t column, double *values) {
    const span_store *span = &self->span;
    assert(!span->has_mixes);
    if (!span->single) {
        memcpy(values, span->columns[column], self->n * sizeof *values);
        return;
    }
    const float *entries = (const float *)span->columns[column];
    const double unit = *span_unit(span, column);
    for (size_t i = 0; i < self->n; i++) {
        values[i] = unit * entries[i];
    }
}
