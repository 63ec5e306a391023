/* In the variables Rx, B is I, and B⁺/τ differs from I only in the plane of s and y. So the update
 * is two stretches, along the eigenvectors of a 2 × 2 matrix. */
#include "update.h"

#include <float.h>
#include <math.h>

typedef struct {
    double sigma; /* 1 + aθ */
    double tau;
} parameters;

/* b = sᵀBs/sᵀy, and a = bh − 1 ≥ 0, where h = yᵀB⁻¹y/sᵀy. */
static parameters choose(broyden_rule rule, double a, double b) {
    /* h·(1 − √(a/(1 + a))), without the difference. It is the least σ, which keeps B⁺ definite. */
    const double r = fmin(1, 1 / (b * (1 + sqrt(a / (1 + a)))));
    const double wanted = rule.chooses_theta ? fmin(1 / r, (1 - b) / b) : 0;
    const double sigma = fmax(r, 1 + a * wanted);
    const double e = rule.dimension > 1 ? pow(sigma, 1 / (1 - (double)rule.dimension)) : 1;
    const double shrink = fmin(1, 1 / b);
    const double tau = wanted <= 0 ? fmin(e * shrink, sigma) : shrink * fmin(e, 1 / wanted);
    return (parameters){sigma, rule.chooses_tau ? tau : 1};
}

/* Divides v by its length, which it returns. */
static double normalize(size_t n, double *v) {
    const double length = sqrt(triangle_dot(n, v, v));
    for (size_t i = 0; length > 0 && i < n; i++) {
        v[i] /= length;
    }
    return length;
}

/* Makes y a unit vector across the unit vector s, and returns the length that it had there. */
static double orthonormalize(size_t n, const double *s, double *y) {
    const double along = triangle_dot(n, s, y);
    for (size_t i = 0; i < n; i++) {
        y[i] -= along * s[i];
    }
    return normalize(n, y);
}

static void rotate(size_t n, double angle, double *u, double *v) {
    const double cosine = cos(angle), sine = sin(angle);
    for (size_t i = 0; i < n; i++) {
        const double first = u[i];
        u[i] = cosine * first + sine * v[i];
        v[i] = cosine * v[i] - sine * first;
    }
}

void broyden_update(const triangle *r, broyden_rule rule, double *s, double *y) {
    const double sy = triangle_dot(r->n, s, y);
    if (!(sy > 0)) {
        return;
    }
    triangle_multiply(r, s);
    triangle_solve_transposed(r, y);
    const double length = normalize(r->n, s), along = sy / length;
    const double tangent = orthonormalize(r->n, s, y) / along;
    const double a = tangent * tangent, b = length / along;
    if (!(tangent < 1 / DBL_EPSILON && isnormal(b))) {
        return;
    }
    const parameters chosen = choose(rule, a, b);

    /* B⁺/τ in that plane, whose determinant is k11·σ. */
    const double k11 = 1 / (chosen.tau * b), k12 = k11 * tangent, k22 = chosen.sigma + k11 * a;
    const double larger = (k11 + k22) / 2 + hypot((k11 - k22) / 2, k12);
    const double smaller = k11 / larger * chosen.sigma;
    if (isnormal(larger) && isnormal(smaller)) {
        rotate(r->n, atan2(k12, (k11 - k22) / 2) / 2, s, y);
        triangle_stretch(r, (stretch){s, larger}, (stretch){y, smaller}, chosen.tau);
    }
}
