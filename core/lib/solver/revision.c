#include "solver/revision.h"

#include <math.h>
#include <string.h>

static size_t width_of(const revision *self) { return 2 * self->count + 1; }

/* A column that is not there gets the row after the last. */
static double *rewrite(secant_revision *view, size_t column) {
    revision *self = (revision *)view;
    const size_t place = column < 2 * self->count ? column : 2 * self->count;
    double *row = self->room + place * width_of(self);
    if (!self->rewrites) {
        memset((void *)self->rows, 0, width_of(self) * sizeof *self->rows);
    }
    self->rewrites = true;
    self->rewrites_missing_column |= column >= 2 * self->count;
    self->rows[place] = row;
    return memset(row, 0, width_of(self) * sizeof *row);
}

revision revision_create(arena *memory, size_t pairs) {
    const size_t width = 2 * pairs + 1;
    return (revision){.view = {.size = sizeof(secant_revision),
                               .weights = arena_doubles(memory, pairs),
                               .drop = arena_take(memory, pairs, sizeof(bool)),
                               .s = arena_doubles(memory, width),
                               .y = arena_doubles(memory, width),
                               .rewrite = rewrite},
                      .rows = arena_take(memory, width, sizeof(double *)),
                      .room = arena_doubles(memory, width * width)};
}

void revision_blank(revision *self, size_t count, const double *weights, bool refused) {
    secant_revision *view = &self->view;
    self->count = count;
    self->rewrites = self->rewrites_missing_column = false;
    view->y_of_bs = 0;
    view->scale = 1;
    if (weights) {
        memcpy(view->weights, weights, count * sizeof(double));
        memset(view->drop, 0, count * sizeof *view->drop);
        memset(view->s, 0, width_of(self) * sizeof *view->s);
        memset(view->y, 0, width_of(self) * sizeof *view->y);
        view->s[0] = view->y[count] = 1;
    }
    view->drop[0] = refused;
}

/* Most rules change nothing in most iterations, and bits compare faster than numbers. */
static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

bool revision_combines(const revision *self) {
    const size_t count = self->count;
    const double *s = self->view.s;
    const double *y = self->view.y;
    uint64_t others = bits_of(self->view.y_of_bs) | bits_of(s[count]) | bits_of(y[0]);
    for (size_t age = 1; age < count; age++) {
        others |=
            bits_of(s[age]) | bits_of(s[count + age]) | bits_of(y[age]) | bits_of(y[count + age]);
    }
    return others << 1 != 0 || s[0] != 1 || y[count] != 1; /* the shift drops the sign of −0 */
}

bool revision_reweights_older(const revision *self, const double *weights) {
    uint64_t changes = 0;
    for (size_t age = 1; age < self->count; age++) {
        changes |=
            (bits_of(self->view.weights[age]) ^ bits_of(weights[age])) | self->view.drop[age];
    }
    return changes != 0;
}

static bool is_finite(const double *row, size_t count) {
    bool finite = true;
    for (size_t c = 0; row && c < count; c++) {
        finite &= isfinite(row[c]) != 0;
    }
    return finite;
}

bool revision_is_finite(const revision *self) {
    const size_t columns = 2 * self->count;
    bool finite = isfinite(self->view.y_of_bs) && is_finite(self->view.s, columns) &&
                  is_finite(self->view.y, columns);
    for (size_t c = 0; self->rewrites && c < columns; c++) {
        finite &= is_finite(self->rows[c], columns);
    }
    return finite;
}
