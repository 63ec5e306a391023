/* A dense positive definite B = RᵀR, held as its upper triangular R. However it is changed, it
 * stays definite, which B or B⁻¹ themselves do not once their condition number nears 1/ε. */
#ifndef SECANT_BROYDEN_TRIANGLE_H
#define SECANT_BROYDEN_TRIANGLE_H

#include <stddef.h>

enum { TRIANGLE_WORK = 6 };

typedef struct {
    size_t n;
    double *entries; /* the rows, each from its diagonal on */
    double *work;    /* TRIANGLE_WORK·n */
} triangle;

static inline size_t triangle_entries(size_t n) { return n * (n + 1) / 2; }

void triangle_set_identity(const triangle *r, double multiple); /* B becomes that multiple of I */

/* Each overwrites v: with Rv, Rᵀv, R⁻¹v or R⁻ᵀv. */
void triangle_multiply(const triangle *r, double *v);
void triangle_multiply_transposed(const triangle *r, double *v);
void triangle_solve(const triangle *r, double *v);
void triangle_solve_transposed(const triangle *r, double *v);

/* The matrix with that positive eigenvalue along the direction, and 1 across it. A direction of any
 * length will do, and one of 0 gives I. */
typedef struct {
    double *direction;
    double eigenvalue;
} stretch;

/* B becomes scale·RᵀK₁K₂R, for two stretches at right angles. It overwrites K₂'s direction. */
void triangle_stretch(const triangle *r, stretch first, stretch second, double scale);

/* Sets B's row and column j to 0, but for the diagonal. `work` has room for n. */
void triangle_decouple(const triangle *r, size_t j, double *work);

double triangle_dot(size_t count, const double *a, const double *b);

#endif
