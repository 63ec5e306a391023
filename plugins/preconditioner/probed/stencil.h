/* The pattern of a Hessian whose rows are all alike, as on a band or a regular grid, and its
 * colouring, after Curtis, Powell and Reid: columns that share no row are measured together. */
#ifndef SECANT_PROBED_STENCIL_H
#define SECANT_PROBED_STENCIL_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_PERIOD = 64, MOST_OFFSETS = MOST_PERIOD / 2, MOST_DENSE = 4, MOST_ENTRIES = 128 };

/* The entries that matter in one column of the Hessian, by rising row. */
typedef struct {
    size_t index, count;
    size_t rows[MOST_ENTRIES];
    double values[MOST_ENTRIES];
} column;

/* Variable i is coupled to i ± each offset, and to the dense variables. */
typedef struct {
    size_t count, offsets[MOST_OFFSETS]; /* rising from 0 */
    size_t dense_count, dense[MOST_DENSE];
    size_t period; /* i has the colour i mod this, but each dense variable has its own */
} stencil;

/* Keeps the entries that are not 0; or if those are many, the large ones. Returns false if they are
 * still too many, or not finite. */
bool column_from_entries(column *self, size_t n, size_t index, const double *entries);

/* Whether it could be a column of a stencil: it has few entries, or one near the diagonal, or two
 * that mirror each other in it. A random order of the variables gives none of these. */
bool column_may_repeat(const column *self);

/* From two columns that lie far apart, or one twice. Returns false if they show no stencil. */
bool stencil_from_columns(stencil *self, const column *first, const column *second);

/* Adds the offsets of one more column. Returns the first of its rows that was new; or else 0, and
 * changes nothing, if none was or if they are too many. */
size_t stencil_widen(stencil *self, const column *more);

bool stencil_is_dense(const stencil *self, size_t variable);
size_t stencil_colours(const stencil *self);

#endif
