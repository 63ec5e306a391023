/* Cholesky factorization with diagonal pivoting, PᵀAP ≈ RᵀR, in the left-looking form of LAPACK's
 * dpstf2: a row of R is made only when its pivot is chosen, so rank r costs r²(3k − 2r)/6 products.
 *
 * The rows of A that wait keep their columns in the original order. A row of R comes from the
 * pivot's own row, so equal columns stay equal to the bit, and their tie goes to the first. */
#include "linalg/lanes.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

enum { MOST_SUMS = 12 }; /* vectors that stay in registers */

typedef struct {
    size_t k, rank, pivot;
    double *a;
    size_t *order;
    double *diagonal; /* of the Schur complement, in the pivots' order */
    double *entries;  /* the pivot's row of A, in that order */
} factorization;

/* The largest entry that waits, or NaN if the first is. Two chains halve the latency. */
static double largest_pivot(const factorization *f) {
    double even = f->diagonal[f->rank];
    double odd = larger_of(even, f->diagonal[f->k - 1]);
    for (size_t j = f->rank; j + 1 < f->k; j += 2) {
        even = larger_of(even, f->diagonal[j]);
        odd = larger_of(odd, f->diagonal[j + 1]);
    }
    return larger_of(even, odd);
}

static size_t find_pivot(const factorization *f, double largest) {
    size_t best = f->rank;
    size_t lowest = f->k;
    for (size_t j = f->rank; j < f->k; j++) {
        if (__builtin_expect(f->diagonal[j] >= largest, 0) && f->order[j] < lowest) {
            best = j;
            lowest = f->order[j];
        }
    }
    return best;
}

/* Takes the pivot's row into `entries`, and frees the next row of `a` for R. */
static void take_pivot_row(const factorization *f) {
    double *row = f->a + f->pivot * f->k;
    for (size_t j = f->rank; j < f->k; j++) {
        f->entries[j] = row[f->order[j]];
    }
    if (f->pivot != f->rank) {
        memcpy(row, f->a + f->rank * f->k, f->k * sizeof *row);
    }
}

/* Makes `count` vectors of the new row, from column `first`. The vector that ends the row may
 * overlap the one before it. That pass also exchanges the pivot's column, while it is in cache. */
UNROLLED void make_vectors(const factorization *f, size_t first, size_t count, double inverse) {
    const size_t k = f->k;
    const bool ends = first + count * LANES >= k;
    const size_t last = ends ? k - LANES : first + (count - 1) * LANES;
    lanes sums[MOST_SUMS];
    for (size_t v = 0; v < count; v++) {
        sums[v] = (lanes){0};
    }
    double *row = f->a;
    for (size_t l = 0; l < f->rank; l++, row += k) {
        const double weight = row[f->pivot];
        for (size_t v = 0; v < count; v++) {
            sums[v] += weight * LANES_AT(row + (v + 1 < count ? first + v * LANES : last));
        }
        if (ends) {
            row[f->pivot] = row[f->rank];
            row[f->rank] = weight;
        }
    }
    for (size_t v = 0; v < count; v++) {
        const size_t j = v + 1 < count ? first + v * LANES : last;
        LANES_AT(row + j) = (LANES_AT(f->entries + j) - sums[v]) * inverse;
    }
}

/* Makes the next columns from `first`, and returns how many vectors that was. */
static size_t make_some(const factorization *f, size_t first, double inverse) {
    const size_t left = (f->k - first + LANES - 1) / LANES;
#define MAKE_IF_LEFT(count)                                                                        \
    if (left >= (count)) {                                                                         \
        make_vectors(f, first, count, inverse);                                                    \
        return count;                                                                              \
    }
    MAKE_IF_LEFT(MOST_SUMS)
    MAKE_IF_LEFT(8)
    MAKE_IF_LEFT(6)
    MAKE_IF_LEFT(5)
    MAKE_IF_LEFT(4)
    MAKE_IF_LEFT(3)
    MAKE_IF_LEFT(2)
    make_vectors(f, first, 1, inverse);
    return 1;
}

/* The same sums, for a matrix that is narrower than a vector. */
static void make_narrow_row(const factorization *f, double inverse) {
    double sums[LANES] = {0};
    double *row = f->a;
    for (size_t l = 0; l < f->rank; l++, row += f->k) {
        const double weight = row[f->pivot];
        for (size_t j = f->rank; j < f->k; j++) {
            sums[j] += weight * row[j];
        }
        row[f->pivot] = row[f->rank];
        row[f->rank] = weight;
    }
    for (size_t j = f->rank; j < f->k; j++) {
        row[j] = (f->entries[j] - sums[j]) * inverse;
    }
}

static void make_row(const factorization *f, double inverse) {
    if (f->k < LANES) {
        make_narrow_row(f, inverse);
        return;
    }
    /* From a whole vector, so that aligned rows are read without crossing cache lines. */
    for (size_t j = f->rank / LANES * LANES; j < f->k;) {
        j += LANES * make_some(f, j, inverse);
    }
}

static void eliminate(const factorization *f, double root) {
    const size_t r = f->rank;
    double *restrict row = f->a + r * f->k;
    double *restrict diagonal = f->diagonal;
    for (size_t j = r; j < f->k; j++) {
        diagonal[j] -= row[j] * row[j];
    }
    const size_t column = f->order[f->pivot];
    f->order[f->pivot] = f->order[r];
    f->order[r] = column;
    diagonal[f->pivot] = diagonal[r];
    row[f->pivot] = row[r];
    row[r] = root;
    memset(row, 0, r * sizeof *row);
}

size_t IN_SET(cholesky)(size_t k, double *a, double threshold, size_t *order) {
    /* Plugins may bring any order, and two rows are little beside the matrix. */
    double *rows = __builtin_alloca((2 * k + 1) * sizeof *rows);
    factorization f = {.k = k, .a = a, .order = order, .diagonal = rows, .entries = rows + k};
    for (size_t i = 0; i < k; i++) {
        order[i] = i;
        f.diagonal[i] = a[i * k + i];
    }
    for (; f.rank < k; f.rank++) {
        const double largest = largest_pivot(&f);
        if (!(largest > threshold)) {
            break;
        }
        const double root = sqrt(largest);
        f.pivot = find_pivot(&f, largest);
        take_pivot_row(&f);
        make_row(&f, 1 / root);
        eliminate(&f, root);
    }
    return f.rank;
}
