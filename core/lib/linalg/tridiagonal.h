/* The eigenproblem of a symmetric tridiagonal matrix, T = ZΛZᵀ. Z is kept as the list of its plane
 * rotations, about k² of them, since forming it would cost k times as much as applying it. */
#ifndef SECANT_LINALG_TRIDIAGONAL_H
#define SECANT_LINALG_TRIDIAGONAL_H

#include "support/arena.h"

/* A QR step rotates the planes (i, i + 1) for first ≤ i < last. */
typedef struct {
    size_t first, last;
} qr_sweep;

typedef struct {
    size_t k;
    size_t sweep_room, turn_room;
    size_t sweep_count, turn_count;
    qr_sweep *sweeps;
    double *turns;  /* the cosine and the sine of each rotation */
    bool is_formed; /* the list had no room, so `turns` holds Zᵀ itself */
    double *work;
} rotations;

void rotations_create(rotations *z, arena *memory, size_t largest_order);

/* Finds the eigenvalues, in no order. T's norm must be near 1, or 0. Returns false if the steps do
 * not converge. */
bool tridiagonal_solve(rotations *z, size_t k, const double *diagonal, const double *beside,
                       double *values);

/* Overwrites x with Zᵀx, or with Zx. */
void rotations_apply(const rotations *z, bool transposed, double *x);

#endif
