/* Householder's reduction of a symmetric matrix to tridiagonal form, as in Golub and Van Loan's
 * Matrix Computations, section 8.3.1. One pass over the upper triangle applies a step's update,
 * A ← A − vwᵀ − wvᵀ, and multiplies by the next step's reflector u. */
#include "linalg/lanes.h"

#include <math.h>
#include <string.h>

enum { PARTS = QUAD / LANES };

/* The matrix is scaled so that its largest entry is 1: the reciprocal of this is still finite. */
static const double NEGLIGIBLE_SQUARE = 1e-300;

/* A sum in four lanes, however wide the vectors are. */
typedef struct {
    lanes part[PARTS];
} quad;

UNROLLED double total(const quad *sum) {
#define LANE(i) sum->part[(i) / LANES][(i) % LANES]
    return (LANE(0) + LANE(2)) + (LANE(1) + LANE(3));
}

static size_t quad_of(size_t i) { return i / QUAD * QUAD; }

UNROLLED double dot(size_t first, size_t end, const double *a, const double *b) {
    quad sum = {0};
    for (size_t j = first; j < end; j += QUAD) {
        for (size_t p = 0; p < PARTS; p++) {
            sum.part[p] += LANES_AT(a + j + p * LANES) * LANES_AT(b + j + p * LANES);
        }
    }
    return total(&sum);
}

UNROLLED void subtract(size_t first, size_t end, double *from, double weight, const double *v) {
    for (size_t j = first; j < end; j += LANES) {
        LANES_AT(from + j) -= weight * LANES_AT(v + j);
    }
}

typedef struct {
    size_t end;
    const double *v, *u;
    double *w;
    double *by_rows, *by_columns; /* Au, from the stored blocks and from their mirror images */
} pass;

/* One or two rows of a pass, with their own entries of v, w and u. */
typedef struct {
    double *row[2];
    double v[2], w[2], u[2];
    quad sum[2];
} strip;

UNROLLED void pass_quad(const pass *at, strip *rows, size_t count, size_t first, bool is_mirrored) {
    for (size_t p = 0; p < PARTS; p++) {
        const size_t j = first + p * LANES;
        const lanes v = LANES_AT(at->v + j);
        const lanes w = LANES_AT(at->w + j);
        const lanes u = LANES_AT(at->u + j);
        lanes mirrored = LANES_AT(at->by_columns + j);
        for (size_t r = 0; r < count; r++) {
            const lanes a = LANES_AT(rows->row[r] + j) - (rows->v[r] * w + rows->w[r] * v);
            LANES_AT(rows->row[r] + j) = a;
            rows->sum[r].part[p] += a * u;
            mirrored += rows->u[r] * a;
        }
        if (is_mirrored) {
            LANES_AT(at->by_columns + j) = mirrored;
        }
    }
}

UNROLLED void pass_rows(const reduction *job, const pass *at, size_t first, size_t count) {
    strip rows = {0};
    for (size_t r = 0; r < count; r++) {
        rows.row[r] = job->matrix + (first + r) * job->stride;
        rows.v[r] = at->v[first + r];
        rows.w[r] = at->w[first + r];
        rows.u[r] = at->u[first + r];
    }
    pass_quad(at, &rows, count, quad_of(first), false);
    for (size_t j = quad_of(first) + QUAD; j < at->end; j += QUAD) {
        pass_quad(at, &rows, count, j, true);
    }
    for (size_t r = 0; r < count; r++) {
        at->by_rows[first + r] = total(&rows.sum[r]);
    }
}

/* Brings row i up to date, and turns it into the reflector that clears it beyond `beside`. */
static void make_reflector(const reduction *job, const pass *at, size_t i) {
    double *u = job->matrix + i * job->stride;
    const double v = at->v[i];
    const double w = at->w[i];
    for (size_t j = quad_of(i); j < at->end; j += LANES) {
        LANES_AT(u + j) -= v * LANES_AT(at->w + j) + w * LANES_AT(at->v + j);
    }
    job->diagonal[i] = u[i];
    if (i + 1 == job->k) {
        return;
    }
    const double head = u[i + 1];
    for (size_t j = 0; j < QUAD; j++) {
        u[quad_of(i) + (j < i % QUAD ? j : i % QUAD)] = 0;
    }
    u[i + 1] = 0;
    const double tail = dot(quad_of(i + 1), at->end, u, u);
    const bool reflects = tail > NEGLIGIBLE_SQUARE;
    const double image = reflects ? -copysign(sqrt(head * head + tail), head) : head;
    u[i + 1] = head - image;
    job->beside[i] = image;
    job->tau[i] = reflects ? 1 / (image * (image - head)) : 0;
}

/* w = p − ½τ(uᵀp)u, where p = τAu. It clears the sums for the next pass. */
static void make_update(const pass *at, size_t first, double tau) {
    for (size_t j = first; j < at->end; j += LANES) {
        LANES_AT(at->w + j) = tau * (LANES_AT(at->by_rows + j) + LANES_AT(at->by_columns + j));
        LANES_AT(at->by_rows + j) = LANES_AT(at->by_columns + j) = (lanes){0};
    }
    subtract(first, at->end, at->w, 0.5 * tau * dot(first, at->end, at->u, at->w), at->u);
}

void IN_SET(reduce)(const reduction *job) {
    const size_t end = round_up(job->k, QUAD);
    double *work = memset(job->work, 0, 3 * end * sizeof *work);
    pass at = {
        .end = end, .v = work, .w = work, .by_rows = work + end, .by_columns = work + 2 * end};
    for (size_t i = 0; i < job->k; i++) {
        make_reflector(job, &at, i);
        if (i + 2 >= job->k) {
            continue; /* nothing is left to reflect, and the last row takes the same update */
        }
        at.u = job->matrix + i * job->stride;
        if (i % 2 == 0) {
            pass_rows(job, &at, i + 1, 1);
        }
        for (size_t row = round_up(i + 1, 2); row < job->k; row += 2) {
            pass_rows(job, &at, row, 2);
        }
        make_update(&at, quad_of(i + 1), job->tau[i]);
        at.v = at.u;
    }
}

void IN_SET(reflect)(const reduction *job, bool transposed, double *x) {
    const size_t end = round_up(job->k, QUAD);
    for (size_t done = 0; done + 2 < job->k; done++) {
        const size_t i = transposed ? done : job->k - 3 - done;
        const double *u = job->matrix + i * job->stride;
        subtract(quad_of(i + 1), end, x, job->tau[i] * dot(quad_of(i + 1), end, u, x), u);
    }
}
