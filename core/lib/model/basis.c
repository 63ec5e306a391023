#include "model/basis.h"

#include "linalg/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

void basis_create(psi_basis *basis, arena *memory, size_t pairs) {
    const size_t k = 2 * pairs;
    *basis = (psi_basis){.inverse_lengths = arena_doubles(memory, k),
                         .cosines = arena_doubles(memory, k * k),
                         .unit = arena_doubles(memory, k * k),
                         .lengths = arena_doubles(memory, k),
                         .factor = arena_doubles(memory, k * k),
                         .order = arena_take(memory, k, sizeof(size_t)),
                         .work = arena_doubles(memory, k * (k + 1))};
}

static double reciprocal(double value) { return value > 0 ? 1 / value : 0; }

/* Leaves the lengths of the columns of [S Y] in basis->work. */
static void normalize_pairs(psi_basis *basis, const secant_pairs *pairs) {
    const size_t count = pairs->count;
    const size_t span = basis->span;
    double *inverse = basis->inverse_lengths;
    for (size_t i = 0; i < count; i++) {
        basis->work[i] = sqrt(pairs->ss[i * count + i]);
        basis->work[count + i] = sqrt(pairs->yy[i * count + i]);
    }
    for (size_t j = 0; j < span; j++) {
        inverse[j] = reciprocal(basis->work[j]);
    }
    for (size_t i = 0; i < count; i++) {
        double *s_row = basis->cosines + i * span;
        double *y_row = basis->cosines + (count + i) * span;
        for (size_t j = 0; j < count; j++) {
            s_row[j] = pairs->ss[i * count + j] * inverse[i] * inverse[j];
            s_row[count + j] = pairs->sy[i * count + j] * inverse[i] * inverse[count + j];
            y_row[j] = pairs->sy[j * count + i] * inverse[j] * inverse[count + i];
            y_row[count + j] = pairs->yy[i * count + j] * inverse[count + i] * inverse[count + j];
        }
    }
}

static void normalize_psi(psi_basis *basis, const double *psi, const double *pair_lengths) {
    const size_t span = basis->span;
    for (size_t c = 0; c < basis->columns; c++) {
        double *unit = basis->unit + c * span;
        double bound = 0;
        for (size_t j = 0; j < span; j++) {
            unit[j] = psi[c * span + j] * pair_lengths[j];
            bound += fabs(unit[j]);
        }
        const double inverse = reciprocal(bound);
        for (size_t j = 0; j < span; j++) {
            unit[j] *= inverse;
        }
        basis->lengths[c] = bound;
    }
}

/* product = left·right, where left is rows × inner. A column of Ψ has one or two terms, so passing
 * over zeros saves most of the work. */
static void multiply_sparse(size_t rows, size_t inner, size_t columns, const double *left,
                            const double *right, double *product) {
    memset(product, 0, rows * columns * sizeof *product);
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < inner; j++) {
            if (left[i * inner + j] != 0) {
                small_add(columns, product + i * columns, left[i * inner + j], right + j * columns);
            }
        }
    }
}

static void transpose(size_t rows, size_t columns, const double *from, double *to) {
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < columns; j++) {
            to[j * rows + i] = from[i * columns + j];
        }
    }
}

static void form_psi_gram(psi_basis *basis) {
    const size_t k = basis->columns;
    multiply_sparse(k, basis->span, basis->span, basis->unit, basis->cosines, basis->factor);
    transpose(k, basis->span, basis->factor, basis->work);
    multiply_sparse(k, basis->span, k, basis->unit, basis->work, basis->factor);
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
        for (size_t j = 0; j < basis->span; j++) {
            basis->unit[c * basis->span + j] *= stretch[c];
        }
        basis->lengths[c] *= reciprocal(stretch[c]);
    }
}

void basis_factor(psi_basis *basis, const secant_pairs *pairs, const secant_compact *compact,
                  size_t n) {
    const double tolerance = larger_of(PIVOT_ROUNDING, compact->rank_tolerance);
    basis->span = 2 * pairs->count;
    basis->columns = compact->columns;
    normalize_pairs(basis, pairs);
    normalize_psi(basis, compact->psi, basis->work);
    form_psi_gram(basis);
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
    for (size_t i = 0; i < basis->rank; i++) {
        projection[i] = small_dot(basis->span, basis->unit + basis->order[i] * basis->span, along);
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
        small_add(basis->span, coefficients, z[i], basis->unit + basis->order[i] * basis->span);
    }
    for (size_t j = 0; j < basis->span; j++) {
        coefficients[j] *= basis->inverse_lengths[j];
    }
}

void basis_compress(psi_basis *basis, const double *middle, double *compressed) {
    const size_t k = basis->columns;
    const size_t rank = basis->rank;
    double *coordinates = basis->cosines; /* QᵀΨ; the cosines have served */
    for (size_t i = 0; i < rank; i++) {
        for (size_t c = 0; c < k; c++) {
            const size_t column = basis->order[c];
            coordinates[i * k + column] = basis->factor[i * k + c] * basis->lengths[column];
        }
    }
    multiply_sparse(rank, k, k, coordinates, middle, basis->work);
    for (size_t i = 0; i < rank; i++) {
        for (size_t j = i; j < rank; j++) {
            compressed[i * rank + j] = compressed[j * rank + i] =
                small_dot(k, basis->work + i * k, coordinates + j * k);
        }
    }
}
