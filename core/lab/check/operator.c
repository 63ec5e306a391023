#include "check/operator.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* Relative. It leaves room for single precision, and for an iteration with a tight tolerance. */
static const double TOLERANCE = 1e-4;

enum { VECTORS = 7, CURVATURE_STEPS = 40 };

typedef struct {
    examiner *exam;
    const checked_operator *subject;
    size_t n;
    double *u, *v, *a, *b, *c, *d, *e;
} trial;

static const char *name_of(secant_operation operation) {
    static const char *const names[] = {"M⁻¹v", "Mv", "R⁻¹v", "R⁻ᵀv", "Rv", "Rᵀv"};
    return names[__builtin_ctz(operation)];
}

static bool is_free(const trial *self, size_t i) {
    return !self->subject->binding || !self->subject->binding[i];
}

/* `out` arrives as NaN, to show what is left unwritten. */
static bool apply(const trial *self, secant_operation operation, const double *v, double *out) {
    for (size_t i = 0; i < self->n; i++) {
        out[i] = NAN;
    }
    if (!self->subject->apply(self->subject->user, operation, v, out)) {
        return false;
    }
    for (size_t i = 0; i < self->n; i++) {
        out[i] = is_free(self, i) ? out[i] : 0;
    }
    const size_t bad = first_not_finite(out, self->n);
    return exam_require(self->exam, "M gives finite values", bad == self->n,
                        "component %zu of %s, counting from 1, is not finite or was not written",
                        bad + 1, name_of(operation));
}

static double length(const trial *self, const double *v) { return sqrt(dot(v, v, self->n)); }

static double distance(const trial *self, const double *a, const double *b) {
    double square = 0;
    for (size_t i = 0; i < self->n; i++) {
        square += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sqrt(square);
}

static bool is_linear(const trial *self, secant_operation operation) {
    for (size_t i = 0; i < self->n; i++) {
        self->d[i] = 3 * self->u[i] - 0.5 * self->v[i];
    }
    if (!apply(self, operation, self->u, self->a) || !apply(self, operation, self->v, self->b) ||
        !apply(self, operation, self->d, self->c)) {
        return false;
    }
    for (size_t i = 0; i < self->n; i++) {
        self->d[i] = 3 * self->a[i] - 0.5 * self->b[i];
    }
    const double size = 3 * length(self, self->a) + 0.5 * length(self, self->b);
    const double gap = distance(self, self->c, self->d);
    return exam_require(self->exam, "M is linear", gap <= TOLERANCE * size,
                        "%s of a sum differs from the sum of its parts by %.3g of their size",
                        name_of(operation), gap / size);
}

/* Whether uᵀAv = vᵀBu. */
static bool are_adjoint(const trial *self, secant_operation first, secant_operation second) {
    if (!apply(self, first, self->v, self->a) || !apply(self, second, self->u, self->b)) {
        return false;
    }
    const double one = dot(self->u, self->a, self->n);
    const double other = dot(self->v, self->b, self->n);
    /* The typical size of a product of independent vectors. */
    const double size = (length(self, self->u) * length(self, self->a) +
                         length(self, self->v) * length(self, self->b)) /
                        sqrt((double)self->n);
    return exam_require(self->exam, first == second ? "M is symmetric" : "M's operations agree",
                        fabs(one - other) <= TOLERANCE * size,
                        "u times %s is %.7g, but with u and v exchanged, %s gives %.7g",
                        name_of(first), one, name_of(second), other);
}

/* Conjugate gradients on M⁻¹ meet a direction of negative curvature long before chance would. */
static bool is_positive(const trial *self) {
    double *residual = memcpy(self->a, self->u, self->n * sizeof(double));
    double *p = memcpy(self->b, self->u, self->n * sizeof(double));
    const double first = dot(residual, residual, self->n);
    double square = first;
    for (int step = 0; step < CURVATURE_STEPS && square > TOLERANCE * TOLERANCE * first; step++) {
        if (!apply(self, SECANT_SOLVE, p, self->c)) {
            return false;
        }
        const double curvature = dot(p, self->c, self->n);
        if (!exam_require(self->exam, "M is positive definite", curvature > 0,
                          "vᵀM⁻¹v is %.3g for a unit vector v", curvature / dot(p, p, self->n))) {
            return false;
        }
        for (size_t i = 0; i < self->n; i++) {
            residual[i] -= square / curvature * self->c[i];
        }
        const double before = square;
        square = dot(residual, residual, self->n);
        for (size_t i = 0; i < self->n; i++) {
            p[i] = residual[i] + square / before * p[i];
        }
    }
    return true;
}

/* Whether the two in turn make `expected` of `start`. */
static bool compose_to(const trial *self, secant_operation first, secant_operation second,
                       const double *start, const double *expected, const char *claim) {
    if (!apply(self, first, start, self->a) || !apply(self, second, self->a, self->b)) {
        return false;
    }
    const double gap = distance(self, self->b, expected);
    return exam_require(self->exam, "M's operations agree",
                        gap <= TOLERANCE * length(self, expected), "%s, by %.3g of its size", claim,
                        gap / length(self, expected));
}

/* They start from a vector that the second has made, so that a large condition number does not
 * magnify the rounding. */
static bool are_inverse(const trial *self, secant_operation solve, secant_operation multiply,
                        const char *claim) {
    return apply(self, multiply, self->v, self->e) &&
           compose_to(self, solve, multiply, self->e, self->e, claim);
}

static bool judge_factor(const trial *self) {
    const int operations = self->subject->operations;
    return are_adjoint(self, SECANT_FACTOR_MULTIPLY, SECANT_FACTOR_MULTIPLY_TRANSPOSED) &&
           are_adjoint(self, SECANT_FACTOR_SOLVE, SECANT_FACTOR_SOLVE_TRANSPOSED) &&
           are_inverse(self, SECANT_FACTOR_SOLVE, SECANT_FACTOR_MULTIPLY, "R(R⁻¹v) is not v") &&
           (!(operations & SECANT_SOLVE) ||
            (apply(self, SECANT_SOLVE, self->v, self->e) &&
             compose_to(self, SECANT_FACTOR_SOLVE_TRANSPOSED, SECANT_FACTOR_SOLVE, self->v, self->e,
                        "R⁻¹R⁻ᵀv is not M⁻¹v")));
}

/* With bounds, a run has no use for a factor. */
static void judge(const trial *self) {
    const int operations =
        self->subject->operations & ~(self->subject->binding ? SECANT_FACTOR : 0);
    bool holds = true;
    for (int each = SECANT_SOLVE; holds && each <= SECANT_FACTOR_MULTIPLY_TRANSPOSED; each *= 2) {
        holds = !(operations & each) || is_linear(self, (secant_operation)each);
    }
    if (holds && operations & SECANT_SOLVE) {
        holds = are_adjoint(self, SECANT_SOLVE, SECANT_SOLVE) && is_positive(self) &&
                (!(operations & SECANT_MULTIPLY) ||
                 are_inverse(self, SECANT_SOLVE, SECANT_MULTIPLY,
                             self->subject->binding ? "M(M⁻¹v) is not v over the free variables"
                                                    : "M(M⁻¹v) is not v"));
    }
    if (holds && (operations & SECANT_FACTOR) == SECANT_FACTOR) {
        judge_factor(self);
    }
}

void examine_operator(examiner *exam, const checked_operator *subject) {
    const size_t n = subject->n;
    double *memory = g_try_malloc0_n(n, VECTORS * sizeof *memory);
    if (!memory) {
        exam_lacks_memory(exam);
        return;
    }
    const trial self = {exam,           subject,        n,
                        memory,         memory + n,     memory + 2 * n,
                        memory + 3 * n, memory + 4 * n, memory + 5 * n,
                        memory + 6 * n};
    for (size_t i = 0; i < n; i++) {
        self.u[i] = is_free(&self, i) ? exam_gaussian(exam) : 0;
        self.v[i] = is_free(&self, i) ? exam_gaussian(exam) : 0;
    }
    judge(&self);
    g_free(memory);
}
