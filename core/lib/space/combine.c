/* Replaces the newest pair by combinations of V's columns. */
#include "space/preconditioned/inside.h"

static kernel_term term_of(const span_store *span, size_t column, double weight, double unit) {
    if (column < g_column(span)) {
        return (kernel_term){span->columns[column], weight * (*span_unit(span, column) / unit), 0};
    }
    const double g_unit = precision_unit_for(span, sqrt(span_last(span, column, column)));
    return (kernel_term){span->columns[column], weight * (g_unit / unit), g_unit};
}

/* The target's own term comes first, then those of its kind, and then the others. */
static kernel_mix make_mix(const span_store *span, size_t target, const double *coefficients,
                           double unit, kernel_term *terms) {
    kernel_mix mix = {span_column(span, target), terms, 0, 1};
    terms[0] = term_of(span, target, coefficients[target], unit);
    for (int own = 1; own >= 0; own--) {
        mix.own = mix.count;
        for (size_t c = 0; c <= g_column(span); c++) {
            if (c != target && coefficients[c] != 0 &&
                ((c < span->count) == (target == 0)) == own) {
                terms[mix.count++] = term_of(span, c, coefficients[c], unit);
            }
        }
    }
    return mix;
}

static void run_combination(space *self, kernel_mix of_s, kernel_mix of_y) {
    const combine_job job = {of_s, of_y, self->span.metric};
    pass_run(&self->plan, kernels_for_pairs(self)->combine, &job, 0, self->span.sums);
}

static kernel_mix pending_as_mix(const span_store *span, size_t kind) {
    const pending_mix *mix = &span->mixes[kind];
    const size_t newest = span->column_vectors[kind * span->count];
    kernel_term *terms = span->terms + 2 * kind;
    terms[0] = (kernel_term){span_vector(span, newest), mix->own, 0};
    terms[1] = (kernel_term){span_vector(span, mix->older),
                             mix->of_older * (span->units[mix->older] / span->units[newest]), 0};
    return (kernel_mix){span_vector(span, newest), terms, 2, 2};
}

void combine_pending(space *self) {
    span_store *span = &self->span;
    if (span->has_mixes) {
        run_combination(self, pending_as_mix(span, 0), pending_as_mix(span, 1));
        span->has_mixes = false;
    }
}

/* Whether s₀ takes in only s₁, and y₀ only y₁. */
static bool is_adjacent(const span_store *span, const double *of_s, const double *of_y) {
    const size_t count = span->count;
    bool adjacent = of_s[2 * count] == 0 && of_y[2 * count] == 0;
    for (size_t age = 0; age < count; age++) {
        adjacent &= of_s[count + age] == 0 && of_y[age] == 0 &&
                    (age < 2 || (of_s[age] == 0 && of_y[count + age] == 0));
    }
    return adjacent;
}

/* A later combination applies to the result of an earlier one. */
static void put_off(span_store *span, size_t kind, const double *coefficients) {
    pending_mix *mix = &span->mixes[kind];
    const size_t newest = kind * span->count;
    const size_t older = span->count > 1 ? newest + 1 : newest;
    const pending_mix before = span->has_mixes ? *mix : (pending_mix){.own = 1};
    *mix = (pending_mix){span->column_vectors[older], coefficients[newest] * before.own,
                         coefficients[newest] * before.of_older +
                             (older > newest ? coefficients[older] : 0)};
}

static void combine_now(space *self, const double *of_s, const double *of_y) {
    span_store *span = &self->span;
    const double s_unit = precision_unit_of_sum(span, of_s);
    const double y_unit = precision_unit_of_sum(span, of_y);
    const kernel_mix s = make_mix(span, 0, of_s, s_unit, span->terms);
    run_combination(self, s, make_mix(span, span->count, of_y, y_unit, span->terms + s.count));
    *span_unit(span, 0) = s_unit;
    *span_unit(span, span->count) = y_unit;
}

/* A term of the other kind may be an estimate, and then so would the derived sᵀy be. */
static bool combine_with_operator(space *self, const double *of_s, const double *of_y) {
    const double *rows[2 * SECANT_MAX_MEMORY + 2] = {of_s};
    rows[self->span.count] = of_y;
    images_combine(self, rows);
    return is_adjacent(&self->span, of_s, of_y);
}

/* The pass between the two loops can make an adjacent combination on its way. */
bool space_combine_newest(space *self, const double *of_s, const double *of_y) {
    span_store *span = &self->span;
    assert(span->count > 0);
    if (has_operator(self)) {
        return combine_with_operator(self, of_s, of_y);
    }
    const bool can_wait = span->covers == COVER_TWO_LOOP && is_adjacent(span, of_s, of_y);
    if (!can_wait || span->mixes[0].older != span->column_vectors[span->count > 1]) {
        combine_pending(self);
    }
    if (can_wait) {
        put_off(span, 0, of_s);
        put_off(span, 1, of_y);
        span->has_mixes = true;
    } else {
        combine_now(self, of_s, of_y);
    }
    span_forget(span, 0);
    span_forget(span, span->count);
    return !(span->single && span->keeps_all_digits);
}
