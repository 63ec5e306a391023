/* Makes a symmetric matrix [A B; Bᵀ C] positive semidefinite, where A and B are inner products and
 * C only estimates some. The Schur complement C − BᵀA⁺B keeps the size of its diagonal, and its
 * other entries shrink where they are too large. It is not merely made singular, since a long
 * combination of the vectors would then seem short. A Gram matrix stays as it is, to rounding. */
#ifndef SECANT_LINALG_GRAM_REPAIR_H
#define SECANT_LINALG_GRAM_REPAIR_H

#include <stddef.h>

static inline size_t gram_repair_room(size_t k) { return 2 * k * k + k; }

/* The matrix is k × k, and A is of order `exact`. It changes only the lower triangle of C. */
void gram_repair(size_t k, size_t exact, double *gram, double *room);

#endif
