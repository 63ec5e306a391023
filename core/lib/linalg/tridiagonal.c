/* QR steps with Wilkinson's shift, taken explicitly as in EISPACK's tql2, and with the diagonal
 * updated as in LAPACK's dsterf. */
#include "linalg/tridiagonal.h"

#include "linalg/small.h"

#include <math.h>
#include <string.h>

enum { MAX_STEPS_A_VALUE = 50 };

/* One rotation shrinks a norm by at most ε², so squares within this factor of 1 stay normal. */
static const double SAFE_SQUARE = 1e150;

/* A value takes about two steps, over half of the matrix on average. The room is for three. */
void rotations_create(rotations *z, arena *memory, size_t largest_order) {
    const size_t k = largest_order;
    *z = (rotations){.sweep_room = 4 * k, .turn_room = 3 * k * (k + 1) / 2};
    z->sweeps = arena_take(memory, z->sweep_room, sizeof *z->sweeps);
    z->turns = arena_doubles(memory, 2 * z->turn_room);
    z->work = arena_doubles(memory, k);
}

static double wilkinson_shift(const double *d, const double *e, size_t last) {
    const double half_gap = 0.5 * (d[last - 1] - d[last]);
    const double square = e[last - 1] * e[last - 1];
    return d[last] - square / (half_gap + copysign(sqrt(half_gap * half_gap + square), half_gap));
}

/* A step on an unreduced block, which writes its rotations to `turns`.
 *
 * With Pᵢ the leading minors of T − μI, and Nᵢ² = Pᵢ² + eᵢ²Nᵢ₋₁², rotation i has the cosine Pᵢ/Nᵢ
 * and the sine eᵢNᵢ₋₁/Nᵢ. Both recurrences only multiply and add, so no rotation waits for the
 * square root and the division of the one before it. */
static void qr_step(double *restrict d, double *restrict e, qr_sweep sweep,
                    double *restrict turns) {
    const double shift = wilkinson_shift(d, e, sweep.last);
    double minor = d[sweep.first] - shift;
    double last_minor = 1;
    double square = 1;
    double norm = 1;
    double inverse = 1;
    double sine = 0;
    double gamma = minor;
    for (size_t i = sweep.first; i < sweep.last; i++) {
        const double beside = e[i];
        const double next_minor = (d[i + 1] - shift) * minor - beside * beside * last_minor;
        square = minor * minor + beside * beside * square;
        const double next_norm = sqrt(square);
        if (i > sweep.first) {
            e[i - 1] = sine * inverse * next_norm;
        }
        inverse = 1 / next_norm;
        const double cosine = *turns++ = minor * inverse;
        sine = *turns++ = beside * norm * inverse;
        const double next_gamma = cosine * (next_minor * inverse);
        d[i] = gamma + (d[i + 1] - next_gamma);
        gamma = next_gamma;
        last_minor = minor;
        minor = next_minor;
        norm = next_norm;
        if (__builtin_expect(square < 1 / SAFE_SQUARE || square > SAFE_SQUARE, 0)) {
            last_minor = cosine;
            minor *= inverse;
            square = norm = inverse = 1;
        }
    }
    e[sweep.last - 1] = sine * (minor * inverse);
    d[sweep.last] = gamma + shift;
}

static void rotate_rows(size_t k, double *matrix, qr_sweep sweep, const double *turns) {
    for (size_t i = sweep.first; i < sweep.last; i++, turns += 2) {
        double *upper = matrix + i * k;
        double *lower = upper + k;
        const double cosine = turns[0];
        const double sine = turns[1];
        for (size_t j = 0; j < k; j++) {
            const double above = upper[j];
            upper[j] = cosine * above + sine * lower[j];
            lower[j] = cosine * lower[j] - sine * above;
        }
    }
}

/* Returns false if the list has no room for the step. */
static bool take_step(rotations *z, double *d, double *e, qr_sweep sweep) {
    const size_t count = sweep.last - sweep.first;
    if (!z->is_formed &&
        (z->sweep_count == z->sweep_room || z->turn_count + count > z->turn_room)) {
        return false;
    }
    double *turns = z->turns + (z->is_formed ? z->k * z->k : 2 * z->turn_count);
    qr_step(d, e, sweep, turns);
    if (z->is_formed) {
        rotate_rows(z->k, z->turns, sweep, turns);
    } else {
        z->sweeps[z->sweep_count++] = sweep;
        z->turn_count += count;
    }
    return true;
}

static bool splits_after(const double *d, const double *e, size_t i) {
    return fabs(e[i]) <= DBL_EPSILON * (0.5 * (fabs(d[i]) + fabs(d[i + 1])) + DBL_EPSILON);
}

static bool diagonalize(rotations *z, const double *diagonal, const double *beside,
                        double *values) {
    double *d = memcpy(values, diagonal, z->k * sizeof *d);
    double *e = memcpy(z->work, beside, (z->k - 1) * sizeof *e);
    size_t steps_left = MAX_STEPS_A_VALUE * z->k;
    for (size_t last = z->k - 1; last > 0;) {
        size_t first = last;
        while (first > 0 && !splits_after(d, e, first - 1)) {
            first--;
        }
        if (first == last) {
            last--;
        } else if (steps_left-- == 0 || !take_step(z, d, e, (qr_sweep){first, last})) {
            return false;
        }
    }
    return true;
}

bool tridiagonal_solve(rotations *z, size_t k, const double *diagonal, const double *beside,
                       double *values) {
    z->k = k;
    z->sweep_count = z->turn_count = 0;
    z->is_formed = false;
    if (k == 0 || diagonalize(z, diagonal, beside, values)) {
        return true;
    }
    z->is_formed = true;
    memset(z->turns, 0, k * k * sizeof *z->turns);
    for (size_t i = 0; i < k; i++) {
        z->turns[i * k + i] = 1;
    }
    return diagonalize(z, diagonal, beside, values);
}

static void replay(const rotations *z, double *restrict x) {
    const double *turn = z->turns;
    for (const qr_sweep *sweep = z->sweeps; sweep < z->sweeps + z->sweep_count; sweep++) {
        double upper = x[sweep->first];
        for (size_t i = sweep->first; i < sweep->last; i++, turn += 2) {
            x[i] = turn[0] * upper + turn[1] * x[i + 1];
            upper = turn[0] * x[i + 1] - turn[1] * upper;
        }
        x[sweep->last] = upper;
    }
}

static void undo(const rotations *z, double *restrict x) {
    const double *turn = z->turns + 2 * z->turn_count;
    for (size_t s = z->sweep_count; s-- > 0;) {
        const qr_sweep sweep = z->sweeps[s];
        double lower = x[sweep.last];
        for (size_t i = sweep.last; i-- > sweep.first;) {
            turn -= 2;
            x[i + 1] = turn[0] * lower + turn[1] * x[i];
            lower = turn[0] * x[i] - turn[1] * lower;
        }
        x[sweep.first] = lower;
    }
}

static void multiply_formed(const rotations *z, bool transposed, double *x) {
    const size_t k = z->k;
    const double *given = memcpy(z->work, x, k * sizeof *x);
    memset(x, 0, k * sizeof *x);
    for (size_t i = 0; i < k; i++) {
        if (transposed) {
            x[i] = small_dot(k, z->turns + i * k, given);
        } else {
            small_add(k, x, given[i], z->turns + i * k);
        }
    }
}

void rotations_apply(const rotations *z, bool transposed, double *x) {
    if (z->is_formed) {
        multiply_formed(z, transposed, x);
    } else if (transposed) {
        replay(z, x);
    } else {
        undo(z, x);
    }
}
