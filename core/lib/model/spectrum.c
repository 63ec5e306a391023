#include "model/spectrum.h"

#include "linalg/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

void spectrum_create(spectrum *self, arena *memory, size_t n, size_t pairs) {
    const size_t k = 2 * pairs;
    *self = (spectrum){
        .n = n,
        .compact = {.psi = arena_doubles(memory, k * k), .middle = arena_doubles(memory, k * k)},
        .lambda = arena_doubles(memory, k + 1),
        .g = arena_doubles(memory, k + 1),
        .work = arena_doubles(memory, k)};
    eigen_create(&self->eigen, memory, k);
    basis_create(&self->basis, memory, pairs);
}

secant_compact *spectrum_blank_compact(spectrum *self, const secant_pairs *pairs) {
    const size_t bytes = 4 * pairs->count * pairs->count * sizeof(double);
    self->compact = (secant_compact){.size = sizeof(secant_compact),
                                     .psi = memset(self->compact.psi, 0, bytes),
                                     .middle = memset(self->compact.middle, 0, bytes),
                                     .rank_scaled = true};
    return &self->compact;
}

static void find_eigenvalues(spectrum *self, double zeta) {
    psi_basis *basis = &self->basis;
    const size_t stride = round_up(basis->columns, PANEL);
    basis_compress(basis, self->compact.middle, eigen_matrix(&self->eigen), stride);
    if (!eigen_solve(&self->eigen, basis->rank, stride, self->lambda)) {
        basis->rank = 0;
    }
    for (size_t i = 0; i < basis->rank; i++) {
        self->lambda[i] += zeta;
    }
}

void spectrum_locate(spectrum *self, const double *with_s, const double *with_y, double *z) {
    basis_project(&self->basis, with_s, with_y, self->work);
    eigen_locate(&self->eigen, self->work, z);
}

static size_t split_gradient(spectrum *self, const secant_pairs *pairs) {
    const size_t rank = self->basis.rank;
    spectrum_locate(self, pairs->sg, pairs->yg, self->g); /* leaves Qᵀg in self->work */
    const double rest = pairs->gg - small_dot(rank, self->work, self->work);
    const bool has_rest = rank < self->n && rest > GRADIENT_ROUNDING * pairs->gg;
    self->g[rank] = has_rest ? sqrt(rest) : 0;
    return rank + has_rest;
}

void spectrum_decompose(spectrum *self, const secant_pairs *pairs, double zeta, double zeta_c) {
    basis_factor(&self->basis, pairs, &self->compact, self->n);
    find_eigenvalues(self, zeta);
    const size_t rank = self->basis.rank;
    self->lambda[rank] = zeta_c;
    self->view = (secant_model){.size = sizeof(secant_model),
                                .dimension = split_gradient(self, pairs),
                                .rank = rank,
                                .lambda = self->lambda,
                                .g = self->g};
}

void spectrum_find_extremes(spectrum *self) {
    const size_t rank = self->view.rank;
    self->lambda_min = self->lambda_max = self->lambda[0];
    for (size_t i = 1; i < rank + (rank < self->n); i++) {
        self->lambda_min = smaller_of(self->lambda_min, self->lambda[i]);
        self->lambda_max = larger_of(self->lambda_max, self->lambda[i]);
    }
}

double spectrum_newton_norm(const spectrum *self) {
    double norm = 0;
    for (size_t i = 0; i < self->view.dimension; i++) {
        norm = hypot(norm, self->lambda[i] != 0 ? self->g[i] / self->lambda[i] : 0);
    }
    return norm;
}

/* The last coordinate lies along g⊥ = g − g∥, so it also moves the others. */
void spectrum_expand(spectrum *self, const double *z, double *coefficients) {
    const size_t rank = self->view.rank;
    const double of_g = self->view.dimension > rank ? z[rank] / self->g[rank] : 0;
    for (size_t i = 0; i < rank; i++) {
        self->work[i] = z[i] - of_g * self->g[i];
    }
    eigen_expand(&self->eigen, self->work, self->work);
    basis_expand(&self->basis, self->work, coefficients);
    coefficients[self->basis.span] = of_g;
}

void spectrum_eigenvector(spectrum *self, size_t index, double *coefficients) {
    for (size_t i = 0; i < self->view.rank; i++) {
        self->work[i] = i == index;
    }
    eigen_expand(&self->eigen, self->work, self->work);
    basis_expand(&self->basis, self->work, coefficients);
}
