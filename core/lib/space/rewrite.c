/* Replaces any of the pairs by combinations of V's columns, all at once, and so with no room beyond
 * a block of their entries. */
#include "linalg/small.h"
#include "space/preconditioned/inside.h"

#include <string.h>

enum { BLOCK = 16 };

/* In the scaled variables a step and a gradient can be added. */
static void rewrite_block(space *self, const double *const *rows, size_t first, size_t count) {
    const span_store *span = &self->span;
    double before[2 * SECANT_MAX_MEMORY + 3][BLOCK];
    for (size_t c = 0; c <= g_column(span); c++) {
        memcpy(before[c], span->columns[c] + first, count * sizeof(double));
    }
    for (size_t target = 0; target < g_column(span); target++) {
        if (!rows[target]) {
            continue;
        }
        double steps[BLOCK] = {0};
        double gradients[BLOCK] = {0};
        for (size_t c = 0; c <= g_column(span); c++) {
            if (rows[target][c] != 0) {
                small_add(count, c < span->count ? steps : gradients, rows[target][c], before[c]);
            }
        }
        double *after = span_column(span, target) + first;
        for (size_t i = 0; i < count; i++) {
            const double d = span->metric ? span->metric[first + i] : 1;
            after[i] =
                target < span->count ? steps[i] + gradients[i] / d : steps[i] * d + gradients[i];
        }
    }
}

void space_rewrite_pairs(space *self, const double *const *rows) {
    combine_pending(self);
    precision_make_double(self);
    if (has_operator(self)) {
        images_combine(self, rows);
    }
    for (size_t first = 0; !has_operator(self) && first < self->n; first += BLOCK) {
        rewrite_block(self, rows, first, self->n - first < BLOCK ? self->n - first : BLOCK);
    }
    self->span.masks.binding_are_measured = false;
    space_measure_all(self);
}
