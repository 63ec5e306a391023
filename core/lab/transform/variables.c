#include "transform/variables.h"

#include "support/error.h"
#include "transform/draws.h"
#include "transform/rotation.h"

#include <glib.h>
#include <gsl/gsl_randist.h>
#include <string.h>

/* Without a rotation, x[order[i]] = scales[i]·(z[i] − shift[i]). */
struct variable_change {
    size_t n;
    size_t *order;
    double *scales, *shift, *work;
    rotation *rotation; /* or NULL */
    box of_problem;
    double *lower, *upper; /* of z; NULL where x has none */
};

static void draw_parts(variable_change *self, const problem_transform *transform, uint64_t seed) {
    const double *of = transform->of;
    const double spread = of[TRANSFORM_RESCALE] > 0 ? log(of[TRANSFORM_RESCALE]) : 0;
    draws streams[3];
    const gsl_rng *for_scales = draws_start(&streams[0], seed, TRANSFORM_RESCALE);
    const gsl_rng *for_shift = draws_start(&streams[1], seed, TRANSFORM_SHIFT);
    for (size_t i = 0; i < self->n; i++) {
        self->order[i] = i;
        self->scales[i] = exp(spread * gsl_ran_flat(for_scales, -1, 1));
        self->shift[i] =
            of[TRANSFORM_SHIFT] > 0 ? of[TRANSFORM_SHIFT] * gsl_ran_flat(for_shift, -1, 1) : 0;
    }
    if (of[TRANSFORM_PERMUTE] != 0) {
        draws_permutation(draws_start(&streams[2], seed, TRANSFORM_PERMUTE), self->n, self->order);
    }
}

/* Returns false if memory runs out. */
static bool map_bound(const variable_change *self, const double *bound, double **mapped) {
    *mapped = bound ? g_try_new(double, self->n) : NULL;
    if (*mapped) {
        variables_to_method(self, bound, *mapped);
    }
    return *mapped || !bound;
}

static bool build(variable_change *self, const problem_transform *transform, uint64_t seed) {
    if (!self->order || !self->scales || !self->shift || !self->work) {
        return false;
    }
    draw_parts(self, transform, seed);
    if (transform->of[TRANSFORM_ROTATE] != 0) {
        draws stream;
        self->rotation = rotation_create(self->n, draws_start(&stream, seed, TRANSFORM_ROTATE));
        return self->rotation != NULL;
    }
    return map_bound(self, self->of_problem.lower, &self->lower) &&
           map_bound(self, self->of_problem.upper, &self->upper);
}

variable_change *variables_create(const problem_transform *transform, uint64_t seed, box bounds,
                                  secant_error *error) {
    if (transform->of[TRANSFORM_ROTATE] != 0 && box_exists(&bounds)) {
        error_set(error, SECANT_BAD_INPUT,
                  "rotate: the problem has bounds, and a rotated box is no longer a box");
        return NULL;
    }
    const size_t n = bounds.n;
    variable_change *self = g_new(variable_change, 1);
    *self = (variable_change){.n = n,
                              .order = g_try_new(size_t, n),
                              .scales = g_try_new(double, n),
                              .shift = g_try_new(double, n),
                              .work = g_try_new(double, n),
                              .of_problem = bounds};
    if (!build(self, transform, seed)) {
        variables_destroy(self);
        error_no_memory(error);
        return NULL;
    }
    return self;
}

void variables_destroy(variable_change *self) {
    if (self) {
        rotation_destroy(self->rotation);
        void *const arrays[] = {self->order, self->scales, self->shift,
                                self->work,  self->lower,  self->upper};
        for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++) {
            g_free(arrays[i]);
        }
        g_free(self);
    }
}

box variables_bounds(const variable_change *self) {
    return (box){self->n, self->lower, self->upper};
}

/* Writes A(v − origin), where `origin` may be NULL. */
static void multiply(const variable_change *self, const double *v, const double *origin,
                     double *product) {
    for (size_t i = 0; i < self->n; i++) {
        self->work[i] = origin ? v[i] - origin[i] : v[i];
    }
    if (self->rotation) {
        rotation_apply(self->rotation, self->work);
    }
    for (size_t i = 0; i < self->n; i++) {
        product[self->order[i]] = self->scales[i] * self->work[i];
    }
}

void variables_map_direction(const variable_change *self, const double *v, double *av) {
    multiply(self, v, NULL, av);
}

/* Rounding must not take x out of its box, where the problem may be undefined. */
void variables_to_problem(const variable_change *self, const double *z, double *x) {
    multiply(self, z, self->shift, x);
    const box *bounds = &self->of_problem;
    for (size_t i = 0; box_exists(bounds) && i < self->n; i++) {
        const size_t k = self->order[i];
        x[k] = self->lower && z[i] <= self->lower[i]   ? bounds->lower[k]
               : self->upper && z[i] >= self->upper[i] ? bounds->upper[k]
                                                       : box_clamp(bounds, k, x[k]);
    }
}

void variables_unmap_direction(const variable_change *self, const double *av, double *v) {
    for (size_t i = 0; i < self->n; i++) {
        v[i] = av[self->order[i]] / self->scales[i];
    }
    if (self->rotation) {
        rotation_undo(self->rotation, v);
    }
}

void variables_to_method(const variable_change *self, const double *x, double *z) {
    variables_unmap_direction(self, x, z);
    for (size_t i = 0; i < self->n; i++) {
        z[i] += self->shift[i];
    }
}

void variables_map_gradient(const variable_change *self, const double *g, double *mapped) {
    for (size_t i = 0; i < self->n; i++) {
        mapped[i] = self->scales[i] * g[self->order[i]];
    }
    if (self->rotation) {
        rotation_undo(self->rotation, mapped);
    }
}

void variables_unmap_gradient(const variable_change *self, const double *mapped, double *g) {
    memcpy(self->work, mapped, self->n * sizeof *mapped);
    if (self->rotation) {
        rotation_apply(self->rotation, self->work);
    }
    for (size_t i = 0; i < self->n; i++) {
        g[self->order[i]] = self->work[i] / self->scales[i];
    }
}

size_t variables_column(const variable_change *self, size_t column, double *scale) {
    *scale = self->scales[column];
    return self->order[column];
}

bool variables_are_rotated(const variable_change *self) { return self->rotation != NULL; }

void variables_map_diagonal(const variable_change *self, const double *d, double *mapped) {
    double mean = 0;
    for (size_t i = 0; i < self->n; i++) {
        mapped[i] = self->scales[i] * self->scales[i] * d[self->order[i]];
        mean += mapped[i] / (double)self->n;
    }
    for (size_t i = 0; self->rotation && i < self->n; i++) {
        mapped[i] = mean;
    }
}
