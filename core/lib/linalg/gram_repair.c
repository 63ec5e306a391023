#include "linalg/gram_repair.h"

#include "linalg/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <secant/types.h>
#include <string.h>

/* A pivoted Cholesky factorization of A, with its columns scaled to unit length. */
typedef struct {
    size_t exact, rank;
    double *factor, *inverse_lengths;
    size_t order[2 * SECANT_MAX_MEMORY + 5];
} exact_part;

static void factorize(exact_part *part, size_t k, const double *gram) {
    const size_t exact = part->exact;
    double *scale = part->inverse_lengths;
    for (size_t i = 0; i < exact; i++) {
        scale[i] = gram[i * k + i] >= DBL_MIN ? 1 / sqrt(gram[i * k + i]) : 0;
    }
    for (size_t i = 0; i < exact; i++) {
        for (size_t j = 0; j < exact; j++) {
            part->factor[i * exact + j] = gram[i * k + j] * scale[i] * scale[j];
        }
    }
    part->rank = small_cholesky(exact, part->factor, REPAIR_ROUNDING, part->order);
}

/* A vector's coordinates in an orthonormal basis of A's vectors, from its products with those. */
static void locate(const exact_part *part, const double *products, double *z) {
    for (size_t i = 0; i < part->rank; i++) {
        z[i] = products[part->order[i]] * part->inverse_lengths[part->order[i]];
    }
    for (size_t i = 0; i < part->rank; i++) {
        const double *row = part->factor + part->exact * i;
        z[i] /= row[i];
        small_add(part->rank - i - 1, z + i + 1, -z[i], row + i + 1);
    }
}

/* Row i of `z` holds the coordinates of C's vector i: `rank` in that basis, and then one for each
 * of C's vectors up to itself. This is a step of Cholesky's method that keeps within the diagonal.
 */
static void extend(double *z, size_t width, size_t rank, size_t i, const double *products) {
    double *own = z + i * width;
    const double rest = fabs(products[i] - small_dot(rank, own, own));
    for (size_t j = 0; j < i; j++) {
        const double *other = z + j * width;
        const double pivot = other[rank + j];
        own[rank + j] = pivot > 0 ? (products[j] - small_dot(rank + j, own, other)) / pivot : 0;
    }
    const double used = small_dot(i, own + rank, own + rank);
    const double shrink = used > rest ? rest / used : 1;
    for (size_t j = 0; j < i; j++) {
        own[rank + j] *= shrink;
    }
    const double left = rest - shrink * shrink * used;
    own[rank + i] = left > REPAIR_ROUNDING * fabs(products[i]) ? sqrt(left) : 0;
}

void gram_repair(size_t k, size_t exact, double *gram, double *room) {
    exact_part part = {.exact = exact, .factor = room, .inverse_lengths = room + k * k};
    double *z = memset(room + k * k + k, 0, k * k * sizeof *room);
    factorize(&part, k, gram);
    for (size_t i = 0; exact + i < k; i++) {
        double *row = gram + (exact + i) * k;
        locate(&part, row, z + i * k);
        extend(z, k, part.rank, i, row + exact);
        for (size_t j = 0; j <= i; j++) {
            row[exact + j] = small_dot(part.rank + j + 1, z + i * k, z + j * k);
        }
    }
}
