#include "stencil.h"

#include <math.h>

/* Weak couplings among all variables, as from a mean, are left to the pairs. */
static const double WEAK = 0.01;

enum { NEAR = 4 };

static bool keep_above(column *self, size_t n, const double *entries, double least) {
    const size_t most = n / 4 < MOST_ENTRIES ? n / 4 : MOST_ENTRIES;
    self->count = 0;
    for (size_t i = 0; i < n; i++) {
        if (fabs(entries[i]) > least) {
            if (self->count == most) {
                return false;
            }
            self->rows[self->count] = i;
            self->values[self->count++] = entries[i];
        }
    }
    return true;
}

bool column_from_entries(column *self, size_t n, size_t index, const double *entries) {
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        if (!isfinite(entries[i])) {
            return false;
        }
        largest = fabs(entries[i]) > largest ? fabs(entries[i]) : largest;
    }
    self->index = index;
    return keep_above(self, n, entries, 0) || keep_above(self, n, entries, WEAK * largest);
}

static bool contains(const size_t *list, size_t count, size_t wanted) {
    for (size_t k = 0; k < count; k++) {
        if (list[k] == wanted) {
            return true;
        }
    }
    return false;
}

static size_t distance(size_t i, size_t j) { return i > j ? i - j : j - i; }

bool column_may_repeat(const column *self) {
    for (size_t k = 0; k < self->count; k++) {
        const size_t row = self->rows[k];
        if (row != self->index && (distance(row, self->index) <= NEAR ||
                                   contains(self->rows, self->count, 2 * self->index - row))) {
            return true;
        }
    }
    return self->count <= 2;
}

bool stencil_is_dense(const stencil *self, size_t variable) {
    return contains(self->dense, self->dense_count, variable);
}

size_t stencil_colours(const stencil *self) { return self->period + self->dense_count; }

static bool find_dense(stencil *self, const column *first, const column *second) {
    for (size_t k = 0; first->index != second->index && k < first->count; k++) {
        if (contains(second->rows, second->count, first->rows[k])) {
            if (self->dense_count == MOST_DENSE) {
                return false;
            }
            self->dense[self->dense_count++] = first->rows[k];
        }
    }
    return true;
}

static bool add_offset(stencil *self, size_t offset) {
    if (contains(self->offsets, self->count, offset)) {
        return true;
    }
    if (self->count == MOST_OFFSETS) {
        return false;
    }
    size_t k = self->count++;
    for (; self->offsets[k - 1] > offset; k--) {
        self->offsets[k] = self->offsets[k - 1];
    }
    self->offsets[k] = offset;
    return true;
}

static bool add_offsets(stencil *self, const column *from) {
    for (size_t k = 0; k < from->count; k++) {
        const size_t row = from->rows[k];
        if (!stencil_is_dense(self, row) && !add_offset(self, distance(row, from->index))) {
            return false;
        }
    }
    return true;
}

static bool separates(const stencil *self, size_t period) {
    bool taken[MOST_PERIOD] = {true};
    for (size_t k = 1; k < self->count; k++) {
        const size_t ahead = self->offsets[k] % period, behind = (period - ahead) % period;
        if (ahead == behind || taken[ahead] || taken[behind]) {
            return false;
        }
        taken[ahead] = taken[behind] = true;
    }
    return true;
}

static bool find_period(stencil *self) {
    for (self->period = 2 * self->count - 1; self->period <= MOST_PERIOD; self->period++) {
        if (separates(self, self->period)) {
            return true;
        }
    }
    return false;
}

bool stencil_from_columns(stencil *self, const column *first, const column *second) {
    *self = (stencil){.count = 1};
    if (!find_dense(self, first, second)) {
        return false;
    }
    stencil of_second = *self;
    if (!add_offsets(self, first) || !add_offsets(&of_second, second)) {
        return false;
    }
    const size_t both = self->count + of_second.count;
    if (!add_offsets(self, second)) {
        return false;
    }
    const size_t shared = both - self->count;
    return 2 * shared >= self->count && find_period(self);
}

size_t stencil_widen(stencil *self, const column *more) {
    stencil wider = *self;
    if (stencil_is_dense(self, more->index) || !add_offsets(&wider, more) || !find_period(&wider)) {
        return 0;
    }
    for (size_t k = 0; k < more->count; k++) {
        const size_t row = more->rows[k];
        if (!stencil_is_dense(self, row) &&
            !contains(self->offsets, self->count, distance(row, more->index))) {
            *self = wider;
            return row;
        }
    }
    return 0;
}
