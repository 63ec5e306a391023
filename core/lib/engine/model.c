#include "engine/model.h"

#include "engine/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

void model_create(spectral_model *model, arena *memory, size_t n, size_t pairs) {
    const size_t k = 2 * pairs;
    *model = (spectral_model){
        .n = n,
        .compact = {.psi = arena_doubles(memory, k * k), .middle = arena_doubles(memory, k * k)},
        .eigenvectors = arena_doubles(memory, k * k),
        .lambda = arena_doubles(memory, k + 1),
        .g = arena_doubles(memory, k + 1),
        .work = arena_doubles(memory, k * (k + 2))};
    basis_create(&model->basis, memory, pairs);
}

secant_compact *model_blank_compact(spectral_model *model, const secant_pairs *pairs) {
    const size_t bytes = 4 * pairs->count * pairs->count * sizeof(double);
    model->compact = (secant_compact){.size = sizeof(secant_compact),
                                      .psi = memset(model->compact.psi, 0, bytes),
                                      .middle = memset(model->compact.middle, 0, bytes),
                                      .rank_scaled = true};
    return &model->compact;
}

static void find_eigenvalues(spectral_model *model, double zeta) {
    psi_basis *basis = &model->basis;
    basis_compress(basis, model->compact.middle, model->eigenvectors);
    if (!small_eigen(basis->rank, model->eigenvectors, model->lambda, model->work)) {
        basis->rank = 0;
    }
    for (size_t i = 0; i < basis->rank; i++) {
        model->lambda[i] += zeta;
    }
}

void model_locate(spectral_model *model, const double *with_s, const double *with_y, double *z) {
    const size_t rank = model->basis.rank;
    basis_project(&model->basis, with_s, with_y, model->work);
    for (size_t i = 0; i < rank; i++) {
        z[i] = small_dot(rank, model->eigenvectors + i * rank, model->work);
    }
}

static size_t split_gradient(spectral_model *model, const secant_pairs *pairs) {
    const size_t rank = model->basis.rank;
    model_locate(model, pairs->sg, pairs->yg, model->g); /* leaves Qᵀg in model->work */
    const double rest = pairs->gg - small_dot(rank, model->work, model->work);
    const bool has_rest = rank < model->n && rest > GRADIENT_ROUNDING * pairs->gg;
    model->g[rank] = has_rest ? sqrt(rest) : 0;
    return rank + has_rest;
}

void model_decompose(spectral_model *model, const secant_pairs *pairs, double zeta, double zeta_c) {
    basis_factor(&model->basis, pairs, &model->compact, model->n);
    find_eigenvalues(model, zeta);
    const size_t rank = model->basis.rank;
    model->lambda[rank] = zeta_c;
    model->view = (secant_model){sizeof(secant_model), split_gradient(model, pairs), rank,
                                 model->lambda, model->g};
}

void model_find_extremes(spectral_model *model) {
    const size_t rank = model->view.rank;
    model->lambda_min = model->lambda_max = model->lambda[0];
    for (size_t i = 1; i < rank + (rank < model->n); i++) {
        model->lambda_min = smaller_of(model->lambda_min, model->lambda[i]);
        model->lambda_max = larger_of(model->lambda_max, model->lambda[i]);
    }
}

double model_newton_norm(const spectral_model *model) {
    double norm = 0;
    for (size_t i = 0; i < model->view.dimension; i++) {
        norm = hypot(norm, model->lambda[i] != 0 ? model->g[i] / model->lambda[i] : 0);
    }
    return norm;
}

/* The last coordinate lies along g⊥ = g − g∥, so it also moves the others. */
void model_expand(spectral_model *model, const double *z, double *coefficients) {
    const size_t rank = model->view.rank;
    const double of_g = model->view.dimension > rank ? z[rank] / model->g[rank] : 0;
    memset(model->work, 0, rank * sizeof *model->work);
    for (size_t i = 0; i < rank; i++) {
        small_add(rank, model->work, z[i] - of_g * model->g[i], model->eigenvectors + i * rank);
    }
    basis_expand(&model->basis, model->work, coefficients);
    coefficients[model->basis.span] = of_g;
}
