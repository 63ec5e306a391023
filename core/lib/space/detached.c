#include "space/detached.h"

#include "linalg/small.h"
#include "space/preconditioned/inside.h"

#include <string.h>

/* Loops over many rows take this many variables at a time, which stay in the cache. */
enum { STRIP = 128 };

struct detached {
    space *in;
    size_t n;
    double *rows;
    double *factors; /* D^−½, or 0 in a binding variable */
    double *v, *own_v, *hv, *tally;
    double *strips, *along; /* for each row: STRIP numbers, and one */
    communicator aside;
};

detached *detached_create(arena *memory, space *in, size_t rows) {
    const size_t n = in->n;
    detached *self = arena_take(memory, 1, sizeof *self);
    if (self) {
        *self = (detached){.in = in,
                           .n = n,
                           .rows = arena_doubles(memory, rows * n),
                           .factors = arena_doubles(memory, n),
                           .v = arena_doubles(memory, n),
                           .own_v = arena_doubles(memory, n),
                           .hv = arena_doubles(memory, n),
                           .tally = arena_doubles(memory, n),
                           .strips = arena_doubles(memory, rows * STRIP),
                           .along = arena_doubles(memory, rows)};
    }
    return self;
}

/* A sum's last bits may depend on its place in a reduction, so those that wait go on waiting. */
void detached_begin(detached *self) {
    const span_store *span = &self->in->span;
    communicator *comm = self->in->comm;
    if (comm) {
        self->aside = *comm;
        comm->waiting_count = 0;
    }
    self->in->m.is_aside = true;
    for (size_t i = 0; i < self->n; i++) {
        const bool is_binding = span->masks.binding && span->masks.binding[i];
        self->factors[i] = is_binding ? 0 : span->metric ? 1 / sqrt((double)span->metric[i]) : 1;
    }
}

void detached_end(detached *self) {
    communicator *comm = self->in->comm;
    self->in->m.is_aside = false;
    comm_allreduce(comm);
    if (comm && comm->news.health == RANKS_IN_STEP) {
        memcpy(comm->waiting, self->aside.waiting, sizeof comm->waiting);
        comm->waiting_count = self->aside.waiting_count;
        comm->length = self->aside.length;
    }
}

static double *row_of(const detached *self, size_t row) { return self->rows + row * self->n; }

static size_t strip_length(const detached *self, size_t first) {
    return self->n - first < STRIP ? self->n - first : STRIP;
}

void detached_take_columns(detached *self, const double *weights) {
    const size_t pairs = self->in->span.count;
    const double *factors = self->factors;
    for (size_t age = 0; age < pairs; age++) {
        double *s = row_of(self, age);
        double *y = row_of(self, pairs + age);
        space_export_column(self->in, age, s);
        space_export_column(self->in, pairs + age, y);
        for (size_t i = 0; i < self->n; i++) {
            s[i] = factors[i] > 0 ? s[i] / factors[i] : 0;
            y[i] *= weights[age] * factors[i];
        }
    }
    double *g = row_of(self, 2 * pairs);
    for (size_t i = 0; i < self->n; i++) {
        g[i] = self->in->g[i] * factors[i];
    }
}

void detached_gram(detached *self, size_t count, double *gram) {
    memset(gram, 0, count * count * sizeof *gram);
    for (size_t first = 0; first < self->n; first += STRIP) {
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j <= i; j++) {
                gram[i * count + j] += long_dot(strip_length(self, first), row_of(self, i) + first,
                                                row_of(self, j) + first);
            }
        }
    }
    comm_sum(self->in->comm, gram, count * count);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            gram[j * count + i] = gram[i * count + j];
        }
    }
}

void detached_combine(detached *self, size_t count, size_t results, const double *coefficients) {
    for (size_t first = 0; first < self->n; first += STRIP) {
        const size_t length = strip_length(self, first);
        for (size_t j = 0; j < count; j++) {
            memcpy(self->strips + j * STRIP, row_of(self, j) + first, length * sizeof(double));
        }
        for (size_t i = 0; i < results; i++) {
            double *result = memset(row_of(self, i) + first, 0, length * sizeof *result);
            for (size_t j = 0; j < count; j++) {
                small_add(length, result, coefficients[i * count + j], self->strips + j * STRIP);
            }
        }
    }
}

void detached_show(const detached *self, double *room, secant_snapshot *snapshot) {
    const space *in = self->in;
    const size_t pairs = in->span.count;
    for (size_t c = 0; c < 2 * pairs; c++) {
        space_export_column(in, c, room + c * self->n);
    }
    double *scaling = in->span.metric ? room + 2 * pairs * self->n : NULL;
    if (scaling) {
        space_export_metric(in, scaling);
    }
    snapshot->n = self->n;
    snapshot->x = in->iterate.x;
    snapshot->g = in->iterate.g;
    snapshot->s = room;
    snapshot->y = room + pairs * self->n;
    snapshot->scaling = scaling;
    snapshot->binding = (const bool *)in->span.masks.binding;
    snapshot->vectors = self->rows;
}

/* With a factor, a direction and its product cross between its variables and the user's. */
static void cross(const detached *self, secant_operation operation, double *v) {
    if (has_factor(self->in)) {
        memcpy(self->in->m.work, v, self->n * sizeof *v);
        preconditioner_apply(self->in, operation, self->in->m.work, v);
    }
}

static double take_aim(detached *self) {
    for (size_t i = 0; i < self->n; i++) {
        self->own_v[i] = self->v[i] * self->factors[i];
    }
    cross(self, SECANT_FACTOR_SOLVE, self->own_v);
    return comm_total(self->in->comm, long_dot(self->n, self->v, self->v));
}

double detached_aim_along_row(detached *self, size_t row) {
    memcpy(self->v, row_of(self, row), self->n * sizeof *self->v);
    return take_aim(self);
}

/* The output of SplitMix64 at that place in its stream. */
static uint64_t random_bits(uint64_t seed, uint64_t place) {
    uint64_t z = seed + (place + 1) * 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* Each run of `parts` variables gives one to each set, starting from a random one. Variables are
 * counted through all ranks, so the probe does not depend on the slices. */
double detached_aim_along_probe(detached *self, sign_probe probe, size_t rank) {
    const size_t first = self->in->slice.first;
    const uint64_t seed = random_bits(probe.seed, 0);
    memset(self->v, 0, self->n * sizeof *self->v);
    memset(self->along, 0, rank * sizeof *self->along);
    for (size_t start = first - first % probe.parts; start < first + self->n;
         start += probe.parts) {
        const size_t turn = random_bits(~seed, start) % probe.parts;
        const size_t chosen = start + (probe.part + turn) % probe.parts;
        const size_t i = chosen - first;
        if (chosen >= first && i < self->n && self->factors[i] > 0) {
            self->v[i] = random_bits(seed, chosen) >> 63 ? 1 : -1;
            for (size_t row = 0; row < rank; row++) {
                self->along[row] += self->v[i] * row_of(self, row)[i];
            }
        }
    }
    comm_sum(self->in->comm, self->along, rank);
    for (size_t row = 0; row < rank; row++) {
        small_add(self->n, self->v, -self->along[row], row_of(self, row));
    }
    return take_aim(self);
}

detached_operands detached_show_direction(const detached *self) {
    return (detached_operands){self->own_v, self->hv};
}

/* The Hessian need not be finite in a variable that is binding. */
direction_sums detached_measure_product(detached *self, double lambda) {
    double sums[3] = {0};
    cross(self, SECANT_FACTOR_SOLVE_TRANSPOSED, self->hv);
    for (size_t i = 0; i < self->n; i++) {
        const double hv = self->hv[i] = self->factors[i] > 0 ? self->hv[i] * self->factors[i] : 0;
        const double residual = hv - lambda * self->v[i];
        sums[0] += self->v[i] * hv;
        sums[1] += hv * hv;
        sums[2] += residual * residual;
    }
    comm_sum(self->in->comm, sums, 3);
    return (direction_sums){sums[0], sums[1], sums[2]};
}

double detached_tally(detached *self, double kept, double weight) {
    for (size_t i = 0; i < self->n; i++) {
        self->tally[i] = (kept != 0 ? kept * self->tally[i] : 0) + weight * self->hv[i];
    }
    return comm_total(self->in->comm, long_dot(self->n, self->tally, self->tally));
}

double detached_distance_to_gradient(detached *self, double *f) {
    small_add(self->n, self->hv, -1, self->in->iterate.g);
    comm_defer_sum(self->in->comm, f, 1);
    return sqrt(comm_total(self->in->comm, long_dot(self->n, self->hv, self->hv)));
}
