#include "triangle.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

enum { SUMS = 16 }; /* on every processor, so that all give the same bits */

/* Row i, indexed by column. */
static double *row_of(const triangle *r, size_t i) {
    return r->entries + i * r->n - triangle_entries(i);
}

VECTORISED static double dot(size_t count, const double *a, const double *b) {
    double sums[SUMS] = {0}, total = 0;
    size_t j = 0;
    for (; j + SUMS <= count; j += SUMS) {
        for (size_t k = 0; k < SUMS; k++) {
            sums[k] += a[j + k] * b[j + k];
        }
    }
    for (; j < count; j++) {
        total += a[j] * b[j];
    }
    for (size_t k = 0; k < SUMS / 4; k++) {
        total += (sums[k] + sums[k + SUMS / 2]) + (sums[k + SUMS / 4] + sums[k + 3 * SUMS / 4]);
    }
    return total;
}

VECTORISED static void add_multiple(size_t count, double times, const double *restrict row,
                                    double *restrict v) {
    for (size_t j = 0; j < count; j++) {
        v[j] += times * row[j];
    }
}

double triangle_dot(size_t count, const double *a, const double *b) { return dot(count, a, b); }

void triangle_set_identity(const triangle *r, double multiple) {
    memset(r->entries, 0, triangle_entries(r->n) * sizeof *r->entries);
    for (size_t i = 0; i < r->n; i++) {
        row_of(r, i)[i] = sqrt(multiple);
    }
}

void triangle_multiply(const triangle *r, double *v) {
    for (size_t i = 0; i < r->n; i++) {
        v[i] = dot(r->n - i, row_of(r, i) + i, v + i);
    }
}

void triangle_multiply_transposed(const triangle *r, double *v) {
    for (size_t i = r->n; i-- > 0;) {
        const double *row = row_of(r, i);
        add_multiple(r->n - i - 1, v[i], row + i + 1, v + i + 1);
        v[i] *= row[i];
    }
}

void triangle_solve(const triangle *r, double *v) {
    for (size_t i = r->n; i-- > 0;) {
        const double *row = row_of(r, i);
        v[i] = (v[i] - dot(r->n - i - 1, row + i + 1, v + i + 1)) / row[i];
    }
}

void triangle_solve_transposed(const triangle *r, double *v) {
    for (size_t i = 0; i < r->n; i++) {
        const double *row = row_of(r, i);
        v[i] /= row[i];
        add_multiple(r->n - i - 1, -v[i], row + i + 1, v + i + 1);
    }
}

/* The Cholesky factor U of a stretch along q has Uᵢᵢ = dᵢ, and Uᵢⱼ = βᵢqⱼ for j > i. So row i of UR
 * is dᵢ times that of R, plus βᵢ times `below`, which is the sum of qⱼ·(row j) over j > i. */
typedef struct {
    const double *q;
    double *d, *beta, *below;
} stretch_factor;

/* With μ the eigenvalue, let tᵢ = μ·Σ_{j≤i} qⱼ² + Σ_{j>i} qⱼ², in which nothing cancels. Then
 * dᵢ² = tᵢ/tᵢ₋₁ and βᵢ = (μ − 1)·qᵢ/√(tᵢtᵢ₋₁). `room` holds 3n. */
static stretch_factor factor_stretch(size_t n, stretch along, double *room) {
    const double *q = along.direction;
    const stretch_factor u = {q, room, room + n, room + 2 * n};
    double later = 0, earlier = 0;
    for (size_t i = n; i-- > 0;) {
        u.d[i] = later;
        later += q[i] * q[i];
    }
    double root_before = sqrt(later);
    for (size_t i = 0; i < n; i++) {
        earlier += q[i] * q[i];
        const double root = sqrt(along.eigenvalue * earlier + u.d[i]);
        const bool is_identity = root == 0 || root_before == 0;
        u.d[i] = is_identity ? 1 : root / root_before;
        u.beta[i] = is_identity ? 0 : (along.eigenvalue - 1) / root * (q[i] / root_before);
        u.below[i] = 0;
        root_before = root;
    }
    return u;
}

VECTORISED static void mix_row(size_t count, double d, double beta, double q, double *restrict row,
                               double *restrict below) {
    for (size_t j = 0; j < count; j++) {
        const double entry = row[j];
        row[j] = d * entry + beta * below[j];
        below[j] += q * entry;
    }
}

static void stretch_row(const triangle *r, const stretch_factor *u, size_t i, double times) {
    mix_row(r->n - i, times * u->d[i], times * u->beta[i], u->q[i], row_of(r, i) + i, u->below + i);
}

/* K₁K₂ = U₁ᵀ·K·U₁, where K has K₂'s eigenvalue along U₁⁻ᵀq₂. */
void triangle_stretch(const triangle *r, stretch first, stretch second, double scale) {
    const stretch_factor u1 = factor_stretch(r->n, first, r->work);
    double *q = second.direction, sum = 0;
    for (size_t i = 0; i < r->n; i++) {
        q[i] = (q[i] - u1.q[i] * sum) / u1.d[i];
        sum += u1.beta[i] * q[i];
    }
    const stretch_factor u2 = factor_stretch(r->n, second, r->work + 3 * r->n);
    const double root = sqrt(scale);
    for (size_t i = r->n; i-- > 0;) {
        stretch_row(r, &u1, i, 1);
        stretch_row(r, &u2, i, root);
    }
}

/* The rest v of row j has added vvᵀ to B over the later variables. The rows below take that over,
 * as a stretch along R⁻ᵀv. */
void triangle_decouple(const triangle *r, size_t j, double *work) {
    double *row = row_of(r, j), diagonal = 0;
    for (size_t i = 0; i <= j; i++) {
        diagonal = hypot(diagonal, row_of(r, i)[j]);
        row_of(r, i)[j] = 0;
    }
    row[j] = diagonal;
    const triangle rest = {r->n - j - 1, row + r->n, r->work};
    memcpy(work, row + j + 1, rest.n * sizeof *work);
    memset(row + j + 1, 0, rest.n * sizeof *row);
    if (dot(rest.n, work, work) == 0) {
        return;
    }
    triangle_solve_transposed(&rest, work);
    const stretch_factor u =
        factor_stretch(rest.n, (stretch){work, 1 + dot(rest.n, work, work)}, r->work);
    for (size_t i = rest.n; i-- > 0;) {
        stretch_row(&rest, &u, i, 1);
    }
}
