#include "model/basis.h"

#include "linalg/loops.h"
#include "linalg/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

void basis_create(psi_basis *basis, arena *memory, size_t pairs) {
    const size_t k = 2 * pairs;
    *basis = (psi_basis){.inverse_lengths = arena_doubles(memory, k),
                         .weights = arena_doubles(memory, k * k),
                         .sources = arena_take(memory, k * k, sizeof(uint16_t)),
                         .lengths = arena_doubles(memory, k),
                         .factor = arena_doubles(memory, round_up(k, QUAD) * k),
                         .order = arena_take(memory, k, sizeof(size_t)),
                         .work = arena_doubles(memory, k * PANEL)};
}

static double reciprocal(double value) { return value > 0 ? 1 / value : 0; }

static void measure_pairs(psi_basis *basis, const secant_pairs *pairs, double *lengths) {
    const size_t count = pairs->count;
    for (size_t i = 0; i < count; i++) {
        lengths[i] = sqrt(pairs->ss[i * count + i]);
        lengths[count + i] = sqrt(pairs->yy[i * count + i]);
    }
    for (size_t j = 0; j < basis->span; j++) {
        basis->inverse_lengths[j] = reciprocal(lengths[j]);
    }
}

static void set_term(psi_basis *basis, size_t t, size_t c, size_t source, double weight) {
    const size_t k = basis->columns;
    if (t == basis->terms) {
        memset(basis->weights + t * k, 0, k * sizeof *basis->weights);
        memset(basis->sources + t * k, 0, k * sizeof *basis->sources);
        basis->terms++;
    }
    basis->weights[t * k + c] = weight;
    basis->sources[t * k + c] = (uint16_t)source;
}

static void scale_column(psi_basis *basis, size_t c, double factor) {
    for (size_t t = 0; t < basis->terms; t++) {
        basis->weights[t * basis->columns + c] *= factor;
    }
}

static void normalize_psi(psi_basis *basis, const double *psi, const double *pair_lengths) {
    const size_t span = basis->span;
    basis->terms = 0;
    for (size_t c = 0; c < basis->columns; c++, psi += span) {
        size_t t = 0;
        double bound = 0;
        for (size_t j = 0; j < span; j++) {
            if (__builtin_expect(psi[j] != 0, 0)) {
                set_term(basis, t++, c, j, psi[j] * pair_lengths[j]);
                bound += fabs(psi[j] * pair_lengths[j]);
            }
        }
        scale_column(basis, c, reciprocal(bound));
        basis->lengths[c] = bound;
    }
}

/* Adds weight × the cosines between one column of [S Y] and all of them. */
static void add_cosines(const psi_basis *basis, const secant_pairs *pairs, size_t source,
                        double weight, double *restrict sums) {
    const size_t count = pairs->count;
    const bool is_step = source < count;
    const size_t i = is_step ? source : source - count;
    const double *with_s = is_step ? pairs->ss + i * count : pairs->sy + i;
    const double *with_y = (is_step ? pairs->sy : pairs->yy) + i * count;
    const size_t stride = is_step ? 1 : count;
    const double *inverse = basis->inverse_lengths;
    const double own = weight * inverse[source];
    for (size_t j = 0; j < count; j++) {
        sums[j] += with_s[j * stride] * inverse[j] * own;
        sums[count + j] += with_y[j] * inverse[count + j] * own;
    }
}

/* Scaled Ψᵀv, from the products of v with the unit columns of [S Y]. */
static void multiply_psi(const psi_basis *basis, const double *along, double *restrict products) {
    const size_t k = basis->columns;
    memset(products, 0, k * sizeof *products);
    for (size_t t = 0; t < basis->terms; t++) {
        for (size_t c = 0; c < k; c++) {
            products[c] += basis->weights[t * k + c] * along[basis->sources[t * k + c]];
        }
    }
}

/* Each row is computed whole, so that equal columns have equal entries and tie as pivots. */
static void form_psi_gram(psi_basis *basis, const secant_pairs *pairs) {
    const size_t k = basis->columns;
    for (size_t c = 0; c < k; c++) {
        double *along = memset(basis->work, 0, basis->span * sizeof *along);
        for (size_t at = c; at < basis->terms * k; at += k) {
            if (basis->weights[at] != 0) {
                add_cosines(basis, pairs, basis->sources[at], basis->weights[at], along);
            }
        }
        multiply_psi(basis, along, basis->factor + c * k);
    }
}

/* Stretches the columns to unit length, or to their lengths relative to the longest, but never so
 * far that their rounding error could pass the tolerance. */
static void stretch_columns(psi_basis *basis, double tolerance, bool to_unit_length) {
    const size_t k = basis->columns;
    const double most = sqrt(tolerance / PIVOT_ROUNDING);
    double *gram = basis->factor;
    double *stretch = basis->work;
    double longest = 0;
    for (size_t c = 0; c < k; c++) {
        stretch[c] = sqrt(larger_of(0, gram[c * k + c]));
        longest = larger_of(longest, stretch[c] * basis->lengths[c]);
    }
    for (size_t c = 0; c < k; c++) {
        const double wanted = to_unit_length ? 1 / stretch[c] : basis->lengths[c] / longest;
        stretch[c] = smaller_of(most, wanted);
    }
    for (size_t c = 0; c < k; c++) {
        for (size_t d = 0; d < k; d++) {
            gram[c * k + d] *= stretch[c] * stretch[d];
        }
        if (to_unit_length && stretch[c] < most) {
            gram[c * k + c] = 1; /* exactly, so that ties go to the first column */
        }
        scale_column(basis, c, stretch[c]);
        basis->lengths[c] *= reciprocal(stretch[c]);
    }
}

void basis_factor(psi_basis *basis, const secant_pairs *pairs, const secant_compact *compact,
                  size_t n) {
    const double tolerance = larger_of(PIVOT_ROUNDING, compact->rank_tolerance);
    basis->span = 2 * pairs->count;
    basis->columns = compact->columns;
    measure_pairs(basis, pairs, basis->work);
    normalize_psi(basis, compact->psi, basis->work);
    form_psi_gram(basis, pairs);
    stretch_columns(basis, tolerance, compact->rank_scaled);
    const size_t rank = small_cholesky(basis->columns, basis->factor, tolerance, basis->order);
    basis->rank = rank < n ? rank : n;
}

void basis_project(psi_basis *basis, const double *with_s, const double *with_y,
                   double *projection) {
    const size_t count = basis->span / 2;
    double *along = basis->work;
    for (size_t i = 0; i < count; i++) {
        along[i] = with_s[i] * basis->inverse_lengths[i];
        along[count + i] = with_y[i] * basis->inverse_lengths[count + i];
    }
    double *products = along + basis->span;
    multiply_psi(basis, along, products);
    for (size_t i = 0; i < basis->rank; i++) {
        projection[i] = products[basis->order[i]];
    }
    for (size_t i = 0; i < basis->rank; i++) {
        const double *row = basis->factor + i * basis->columns;
        projection[i] /= row[i];
        small_add(basis->rank - i - 1, projection + i + 1, -projection[i], row + i + 1);
    }
}

void basis_expand(const psi_basis *basis, double *z, double *coefficients) {
    memset(coefficients, 0, basis->span * sizeof *coefficients);
    for (size_t i = basis->rank; i-- > 0;) {
        const double *row = basis->factor + i * basis->columns;
        z[i] = (z[i] - small_dot(basis->rank - i - 1, row + i + 1, z + i + 1)) / row[i];
        for (size_t t = 0; t < basis->terms; t++) {
            const size_t at = t * basis->columns + basis->order[i];
            coefficients[basis->sources[at]] += z[i] * basis->weights[at];
        }
    }
    for (size_t j = 0; j < basis->span; j++) {
        coefficients[j] *= basis->inverse_lengths[j];
    }
}

static size_t at_most(size_t count, size_t most) { return count < most ? count : most; }

/* A panel of the M that goes with scaled Ψ, in the pivots' order. Its columns are read as rows. */
static void pack_middle(const psi_basis *basis, const double *middle, size_t first,
                        double *restrict panel) {
    const size_t k = basis->columns;
    const double *rows[PANEL];
    double lengths[PANEL];
    for (size_t j = 0; j < PANEL; j++) {
        const size_t column = basis->order[at_most(first + j, k - 1)];
        rows[j] = middle + column * k;
        lengths[j] = basis->lengths[column];
    }
    for (size_t c = 0; c < k; c++) {
        const size_t column = basis->order[c];
        for (size_t j = 0; j < PANEL; j++) {
            panel[c * PANEL + j] = rows[j][column] * lengths[j] * basis->lengths[column];
        }
    }
}

/* A panel of Rᵀ, without the zeros above row `first`. */
static void pack_factor(const psi_basis *basis, size_t first, double *restrict panel) {
    const size_t k = basis->columns;
    const double *rows[PANEL];
    for (size_t j = 0; j < PANEL; j++) {
        rows[j] = basis->factor + at_most(first + j, basis->rank - 1) * k;
    }
    for (size_t c = first; c < k; c++, panel += PANEL) {
        for (size_t j = 0; j < PANEL; j++) {
            panel[j] = rows[j][c];
        }
    }
}

/* R is upper triangular, so the upper triangle of (RM)Rᵀ needs only that of RM, and can take its
 * place from the left. */
void basis_compress(psi_basis *basis, const double *middle, double *compressed, size_t stride) {
    multiply_loop *multiply = small_loops_available(0)->multiply;
    const size_t k = basis->columns;
    double *panel = basis->work;
    for (size_t first = 0; first < k; first += PANEL) {
        pack_middle(basis, middle, first, panel);
        multiply(&(panel_product){.rows = at_most(first + PANEL, basis->rank),
                                  .inner = k,
                                  .left = basis->factor,
                                  .left_stride = k,
                                  .is_upper = true,
                                  .panel = panel,
                                  .product = compressed + first,
                                  .product_stride = stride});
    }
    for (size_t first = 0; first < basis->rank; first += PANEL) {
        pack_factor(basis, first, panel);
        multiply(&(panel_product){.rows = at_most(first + PANEL, basis->rank),
                                  .inner = k - first,
                                  .left = compressed + first,
                                  .left_stride = stride,
                                  .panel = panel,
                                  .product = compressed + first,
                                  .product_stride = stride});
    }
}
