/* With an operator, the product of two columns of one kind is that of one with the other's image.
 * An image is made when a product needs it. A step's image follows from those of its terms, so a
 * fixed M needs no product with it. Where M changes, or bounds cut a step, and there is no such
 * product, the steps' images are estimates. */
#include "linalg/gram_repair.h"
#include "linalg/small.h"
#include "space/preconditioned/inside.h"

#include <string.h>

enum { MOST_COLUMNS = 2 * SECANT_MAX_MEMORY + 5, BLOCK = 16 };

const double *image_refresh(space *self, size_t vector) {
    preconditioning *m = &self->m;
    const bool is_step = is_step_vector(self, vector);
    if (!m->is_fresh[vector] && is_step && !m->multiplies) {
        m->has_estimates = true;
    } else if (!m->is_fresh[vector]) {
        preconditioner_apply(self, is_step ? SECANT_MULTIPLY : SECANT_SOLVE,
                             span_vector(&self->span, vector), image_of(self, vector));
        m->is_fresh[vector] = true;
    }
    return image_of(self, vector);
}

static bool are_of_one_kind(const space *self, size_t a, size_t b) {
    return is_step_vector(self, a) == is_step_vector(self, b);
}

static double own_product(const space *self, size_t a, size_t b) {
    const span_store *span = &self->span;
    return long_dot(self->n, are_of_one_kind(self, a, b) ? image_of(self, a) : span_vector(span, a),
                    span_vector(span, b));
}

void images_measure_row(space *self, size_t vector, size_t columns) {
    size_t others[MOST_COLUMNS] = {vector};
    double sums[MOST_COLUMNS];
    size_t count = 1;
    for (size_t c = 0; c < columns; c++) {
        others[count] = vector_of_column(self, c);
        count += others[count] != vector && are_of_one_kind(self, vector, others[count]);
    }
    for (size_t i = 0; i < count; i++) {
        sums[i] = own_product(self, vector, others[i]);
    }
    comm_sum(self->comm, sums, count);
    for (size_t i = 0; i < count; i++) {
        gram_set(self->span.gram, vector, others[i], sums[i]);
    }
}

/* An estimate of sᵀMs is reflected in (sᵀy)²/yᵀM⁻¹y, the bound of Cauchy and Schwarz. At the bound,
 * s and M⁻¹y would seem parallel, and their difference would seem to have no length. */
static void bound_step_square(space *self, size_t age) {
    span_store *span = &self->span;
    const size_t y = span->count + age;
    const double least = span_last(span, age, y) / span_last(span, y, y) * span_last(span, age, y);
    if (self->m.has_estimates && isfinite(least) && !(span_last(span, age, age) >= least)) {
        span_record(span, age, age, 2 * least - fmax(0, span_last(span, age, age)));
    }
}

/* Its square may be of an earlier M, and must fit the products that are about to be measured. */
static void refresh_column(space *self, size_t column) {
    const size_t vector = vector_of_column(self, column);
    if (!self->m.is_fresh[vector]) {
        image_refresh(self, vector);
        if (self->m.is_fresh[vector]) {
            images_measure_row(self, vector, 0);
        }
    }
}

void images_measure_wanted(space *self) {
    span_store *span = &self->span;
    const product_run *end = span->wanted + span->wanted_count;
    double *sum = span->matrix;
    for (const product_run *run = span->wanted; run < end; run++) {
        const size_t row = vector_of_column(self, run->row);
        for (size_t c = run->first; c < run->last; c++) {
            if (are_of_one_kind(self, row, vector_of_column(self, c))) {
                refresh_column(self, run->row);
                refresh_column(self, c);
            }
            *sum++ = own_product(self, row, vector_of_column(self, c));
        }
    }
    comm_sum(self->comm, span->matrix, (size_t)(sum - span->matrix));
    sum = span->matrix;
    for (const product_run *run = span->wanted; run < end; run++) {
        for (size_t c = run->first; c < run->last; c++) {
            span_record(span, run->row, c, *sum++);
        }
    }
    for (const product_run *run = span->wanted; run < end; run++) {
        if (run->row < span->count && run->first <= run->row && run->row < run->last) {
            bound_step_square(self, run->row);
        }
    }
    span->wanted_count = 0;
}

/* Each row of the triangle is that of a newer column, whose image is the better estimate. */
static void measure_rows(space *self, range rows, size_t columns) {
    span_store *span = &self->span;
    double *sum = span->triangles;
    for (size_t c = rows.first; c < rows.last; c++) {
        const size_t vector = vector_of_column(self, c);
        for (size_t other = rows.first > 0 ? 0 : c; other < columns; other++) {
            *sum++ = own_product(self, vector, vector_of_column(self, other));
        }
    }
    comm_sum(self->comm, span->triangles, (size_t)(sum - span->triangles));
    sum = span->triangles;
    for (size_t c = rows.first; c < rows.last; c++) {
        for (size_t other = rows.first > 0 ? 0 : c; other < columns; other++) {
            span_record(span, c, other, *sum++);
        }
    }
}

void images_measure_all(space *self) {
    const size_t columns = g_column(&self->span) + 1;
    self->m.has_estimates &= self->span.count > 0;
    for (size_t c = 0; c < columns; c++) {
        image_refresh(self, vector_of_column(self, c));
    }
    measure_rows(self, (range){0, columns}, columns);
    images_reconcile(self, columns);
}

void images_measure_step(space *self) {
    const size_t s = trial_s_column(&self->span);
    measure_rows(self, (range){s, s + 1}, s);
    images_reconcile(self, s + 1);
    self->trial.ss = span_last(&self->span, s, s);
}

void images_reconcile(space *self, size_t columns) {
    span_store *span = &self->span;
    if (!self->m.has_estimates) {
        return;
    }
    size_t vectors[MOST_COLUMNS];
    size_t count = 0;
    size_t gradients = 0;
    for (int steps = 0; steps < 2; steps++) {
        gradients = count;
        for (size_t c = 0; c < columns; c++) {
            vectors[count] =
                c <= trial_y_column(span) ? vector_of_column(self, c) : span->g_trial_vector;
            count += is_step_vector(self, vectors[count]) == steps;
        }
    }
    double *gram = self->m.repair_room;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++) {
            gram[i * count + j] = gram_last(span->gram, vectors[i], vectors[j]);
        }
    }
    gram_repair(count, gradients, gram, gram + count * count);
    for (size_t i = gradients; i < count; i++) {
        for (size_t j = gradients; j <= i; j++) {
            gram_set(span->gram, vectors[i], vectors[j], gram[i * count + j]);
        }
    }
}

void images_forget_all(space *self) {
    span_store *span = &self->span;
    memset(self->m.is_fresh, 0, span_vectors(span->slots - 1) * sizeof *self->m.is_fresh);
    self->m.has_estimates = !self->m.multiplies && span->count > 0;
    gram_forget_metric(span->gram);
    for (size_t c = 0; c < g_column(span); c++) {
        span_record(span, c, c, span_last(span, c, c));
    }
}

/* A column as a step, or as a gradient: one of the two is its image. */
static double *side_of(const space *self, size_t column, bool as_step) {
    const size_t vector = vector_of_column(self, column);
    return is_step_vector(self, vector) == as_step ? span_vector(&self->span, vector)
                                                   : image_of(self, vector);
}

typedef struct {
    const double *const *rows;
    size_t terms[MOST_COLUMNS], term_count; /* the columns that some row takes */
} combinations;

static void combine_block(const space *self, const combinations *all, bool as_step, range block) {
    const size_t count = block.last - block.first;
    double before[MOST_COLUMNS][BLOCK];
    for (size_t t = 0; t < all->term_count; t++) {
        memcpy(before[t], side_of(self, all->terms[t], as_step) + block.first,
               count * sizeof(double));
    }
    for (size_t target = 0; target < g_column(&self->span); target++) {
        if (all->rows[target]) {
            double *after = side_of(self, target, as_step) + block.first;
            memset(after, 0, count * sizeof *after);
            for (size_t t = 0; t < all->term_count; t++) {
                small_add(count, after, all->rows[target][all->terms[t]], before[t]);
            }
        }
    }
}

/* A term of the other kind enters the column itself through its image, which must then be fresh.
 * Returns whether the row takes that column. */
static bool prepare_term(space *self, const double *row, size_t target, size_t column) {
    const size_t vector = vector_of_column(self, column);
    const bool is_taken = row && row[column] != 0;
    if (is_taken && !are_of_one_kind(self, vector, vector_of_column(self, target))) {
        image_refresh(self, vector);
    }
    return is_taken;
}

void images_combine(space *self, const double *const *rows) {
    const size_t g = g_column(&self->span);
    combinations all = {.rows = rows};
    bool has_stale_term[MOST_COLUMNS] = {false};
    for (size_t c = 0; c <= g; c++) {
        bool is_taken = false;
        for (size_t target = 0; target < g; target++) {
            is_taken |= prepare_term(self, rows[target], target, c);
        }
        for (size_t target = 0; is_taken && target < g; target++) {
            has_stale_term[target] |= rows[target] && rows[target][c] != 0 &&
                                      !self->m.is_fresh[vector_of_column(self, c)];
        }
        all.terms[all.term_count] = c;
        all.term_count += is_taken;
    }
    for (size_t first = 0; first < self->n; first += BLOCK) {
        const range block = {first, self->n - first < BLOCK ? self->n : first + BLOCK};
        combine_block(self, &all, true, block);
        combine_block(self, &all, false, block);
    }
    for (size_t target = 0; target < g; target++) {
        if (rows[target]) {
            self->m.is_fresh[vector_of_column(self, target)] = !has_stale_term[target];
            span_forget(&self->span, target);
        }
    }
}
