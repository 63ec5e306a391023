/* The spectral form, made from inner products, against dense matrices. */
#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static const char *const updates[] = {"mss", "lpsb", "lsr1", "lbfgs"};

static void eigenvector(spectrum *model, const dense_pairs *h, size_t i, double *v) {
    double z[SPAN + 1] = {0};
    double coefficients[SPAN + 1];
    z[i] = 1;
    spectrum_expand(model, z, coefficients);
    combine(h, coefficients, coefficients[2 * h->count], v);
}

/* ζᶜI + Σ (λ − ζᶜ)vvᵀ */
static matrix rebuild(spectrum *model, const dense_pairs *h, double zeta_c) {
    matrix b = scalar_matrix(zeta_c);
    for (size_t i = 0; i < model->view.rank; i++) {
        double v[DIM];
        eigenvector(model, h, i, v);
        cblas_dger(CblasRowMajor, DIM, DIM, model->lambda[i] - zeta_c, v, 1, v, 1, b.at[0], DIM);
    }
    return b;
}

/* Adds shift × the projector on the complement of Ψ's range, from a QR factorization. */
static void shift_complement(matrix *b, const spectrum *model, const dense_pairs *h, double shift) {
    const int columns = (int)model->compact.columns;
    double q[DIM][DIM] = {{0}};
    double reflectors[DIM];
    for (int c = 0; c < columns; c++) {
        combine(h, model->compact.psi + 2 * h->count * (size_t)c, 0, q[c]);
    }
    LAPACKE_dgeqrf(LAPACK_COL_MAJOR, DIM, columns, q[0], DIM, reflectors);
    LAPACKE_dorgqr(LAPACK_COL_MAJOR, DIM, DIM, columns, q[0], DIM, reflectors);
    for (int c = columns; c < DIM; c++) {
        cblas_dger(CblasRowMajor, DIM, DIM, shift, q[c], 1, q[c], 1, b->at[0], DIM);
    }
}

/* The coordinates of g must give g back. */
static void check_gradient(spectrum *model, const dense_pairs *h, double tolerance) {
    double coefficients[SPAN + 1];
    double g[DIM];
    spectrum_expand(model, model->g, coefficients);
    combine(h, coefficients, coefficients[2 * h->count], g);
    cblas_daxpy(DIM, -1, h->g, 1, g, 1);
    cr_assert_leq(cblas_dnrm2(DIM, g, 1), tolerance * sqrt(h->pairs.gg));
    for (size_t i = 0; i < model->view.dimension; i++) {
        eigenvector(model, h, i, g);
        cr_assert_float_eq(dot(g, g), 1, tolerance);
        cr_assert_float_eq(dot(g, h->g), model->g[i], tolerance * sqrt(h->pairs.gg));
    }
}

static void scale_history(dense_pairs *h, double of_s, double of_y) {
    cblas_dscal(MOST_PAIRS * DIM, of_s, h->s[0], 1);
    cblas_dscal(MOST_PAIRS * DIM, of_y, h->y[0], 1);
    cblas_dscal(DIM, of_y, h->g, 1);
    take_products(h);
}

Test(model, matches_the_dense_initial_matrix_at_every_scale) {
    static const double sizes[] = {1, 1e-100, 1e100};
    spectrum *model = new_model();
    for (size_t u = 0; u < 4; u++) {
        secant_context *update = start_plugin(SECANT_UPDATE, updates[u], "rank_tolerance", "0");
        for (unsigned seed = 0; seed < 90; seed++) {
            dense_pairs h = {0};
            seed_random(seed);
            random_pairs(&h, 1 + seed % 5);
            const double zeta = exp(uniform(-1, 3));
            const double zeta_c = exp(uniform(-1, 3));
            matrix expected = run_update(update, &h, zeta, model);
            shift_complement(&expected, model, &h, zeta_c - zeta);

            const double unit = sizes[seed / 3 % 3] / sizes[seed % 3];
            scale_history(&h, sizes[seed % 3], sizes[seed / 3 % 3]);
            cblas_dscal(DIM * DIM, unit, expected.at[0], 1);
            update->plugin->update(update, &h.pairs, zeta * unit,
                                   spectrum_blank_compact(model, &h.pairs));
            const secant_scales scales = {sizeof scales, zeta * unit, zeta_c * unit};
            spectrum_decompose(model, &h.pairs, scales.zeta, scales.zeta_c);
            const matrix b = rebuild(model, &h, scales.zeta_c);
            cr_assert_lt(matrix_distance(&b, &expected), 1e-8, "%s, seed %u", updates[u], seed);
            check_gradient(model, &h, 1e-8);
        }
    }
}

Test(model, nearly_dependent_pairs_lose_rank_but_not_the_matrix) {
    spectrum *model = new_model();
    secant_context *update = start_plugin(SECANT_UPDATE, "lbfgs", NULL, NULL);
    for (unsigned seed = 0; seed < 170; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 4);
        const double gap = pow(10, -(double)(seed % 17));
        for (size_t j = 0; j < DIM; j++) {
            h.s[1][j] = h.s[0][j] * (1 + gap * gaussian());
            h.y[1][j] = h.y[0][j] * (1 + gap * gaussian());
        }
        take_products(&h);
        const matrix expected = run_update(update, &h, 5, model);
        spectrum_decompose(model, &h.pairs, 5, 5);
        const matrix b = rebuild(model, &h, 5);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-5, "seed %u", seed);
        cr_assert(gap > 1e-8 || model->view.rank == 6, "seed %u", seed);
        cr_assert(gap < 1e-4 || model->view.rank == 8, "seed %u", seed);
        check_gradient(model, &h, 1e-2);
    }
}

Test(model, the_second_rank_check_projects_the_matrix_and_leaves_m_alone) {
    dense_pairs h;
    seed_random(5);
    random_pairs(&h, 3);
    for (size_t j = 0; j < DIM; j++) {
        h.y[0][j] = 4 * h.s[0][j] + h.s[1][j] * (1 + 1e-4 * gaussian());
    }
    take_products(&h);
    spectrum *model = new_model();
    const matrix whole = run_update(start_plugin(SECANT_UPDATE, "mss", NULL, NULL), &h, 4, model);
    spectrum_decompose(model, &h.pairs, 4, 9);
    cr_assert_eq(model->compact.columns, 6);
    cr_assert_eq(model->view.rank, 5);
    for (size_t i = 0; i < 5; i++) {
        double v[DIM];
        double bv[DIM];
        eigenvector(model, &h, i, v);
        multiply(&whole, v, bv);
        cr_assert_float_eq(dot(v, bv), model->lambda[i], 1e-9);
    }
}

Test(model, a_gradient_inside_the_range_has_no_rest) {
    dense_pairs h;
    seed_random(6);
    random_pairs(&h, 1);
    memcpy(h.g, h.s[0], sizeof h.g);
    take_products(&h);
    spectrum *model = new_model();
    run_update(start_plugin(SECANT_UPDATE, "mss", NULL, NULL), &h, 1, model);
    spectrum_decompose(model, &h.pairs, 1, 2);
    cr_assert_eq(model->view.dimension, model->view.rank);
    check_gradient(model, &h, 1e-12);
}

Test(model, absolute_eigenvalues_flip_the_negative_ones) {
    dense_pairs h;
    seed_random(7);
    random_pairs(&h, 3);
    spectrum *model = new_model();
    matrix b = run_update(start_plugin(SECANT_UPDATE, "mss", NULL, NULL), &h, 0.01, model);
    double values[DIM];
    LAPACKE_dsyev(LAPACK_ROW_MAJOR, 'V', 'U', DIM, b.at[0], DIM, values);
    cr_assert_lt(values[0], 0);
    matrix expected = {0};
    for (size_t i = 0; i < DIM; i++) {
        cblas_dger(CblasRowMajor, DIM, DIM, fabs(values[i]), &b.at[0][i], DIM, &b.at[0][i], DIM,
                   expected.at[0], DIM);
    }
    spectrum_decompose(model, &h.pairs, 0.01, 0.01);
    secant_context *absolute = start_plugin(SECANT_EIGENVALUES, "absolute", NULL, NULL);
    absolute->plugin->eigenvalues(absolute, model->view.rank + 1, model->lambda);
    b = rebuild(model, &h, 0.01);
    cr_assert_lt(matrix_distance(&b, &expected), 1e-10);
}

Test(model, an_overflowed_form_falls_back_on_the_initial_matrix) {
    dense_pairs h;
    seed_random(8);
    random_pairs(&h, 2);
    spectrum *model = new_model();
    run_update(start_plugin(SECANT_UPDATE, "mss", NULL, NULL), &h, 1, model);
    model->compact.middle[0] = INFINITY;
    spectrum_decompose(model, &h.pairs, 1, 2);
    cr_assert_eq(model->view.dimension, 1);
    cr_assert_eq(model->lambda[0], 2);
    check_gradient(model, &h, 1e-14);
}

/* The shipped updates have at most two terms in a column. */
Test(model, a_column_may_have_any_number_of_terms) {
    spectrum *model = new_model();
    for (unsigned seed = 0; seed < 70; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 1 + seed % MOST_PAIRS);
        secant_compact *compact = spectrum_blank_compact(model, &h.pairs);
        const size_t span = 2 * h.count;
        compact->columns = span - seed % 2;
        matrix expected = scalar_matrix(2);
        for (size_t c = 0; c < compact->columns; c++) {
            double column[DIM];
            for (size_t j = 0; j < span; j++) {
                compact->psi[c * span + j] = uniform(0, 1) < 0.6 ? gaussian() : 0;
            }
            const double weight = compact->middle[c * (compact->columns + 1)] = gaussian();
            combine(&h, compact->psi + c * span, 0, column);
            cblas_dger(CblasRowMajor, DIM, DIM, weight, column, 1, column, 1, expected.at[0], DIM);
        }
        spectrum_decompose(model, &h.pairs, 2, 2);
        const matrix b = rebuild(model, &h, 2);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-8, "seed %u", seed);
    }
}
