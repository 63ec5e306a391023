/* Each compact form against its dense recursion. */
#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

typedef void (*recursion)(matrix *b, const dense_pairs *h, size_t i);

static void add_outer(matrix *b, double weight, const double *u, const double *v) {
    cblas_dger(CblasRowMajor, DIM, DIM, weight, u, 1, v, 1, b->at[0], DIM);
}

static void residual(const matrix *b, const dense_pairs *h, size_t i, double *r) {
    multiply(b, h->s[i], r);
    for (size_t j = 0; j < DIM; j++) {
        r[j] = h->y[i][j] - r[j];
    }
}

/* The symmetric rank-two family, in the direction c. */
static void rank_two(matrix *b, const dense_pairs *h, size_t i, const double *c) {
    double r[DIM];
    residual(b, h, i, r);
    const double sc = dot(h->s[i], c);
    add_outer(b, 1 / sc, r, c);
    add_outer(b, 1 / sc, c, r);
    add_outer(b, -dot(r, h->s[i]) / (sc * sc), c, c);
}

static void psb(matrix *b, const dense_pairs *h, size_t i) { rank_two(b, h, i, h->s[i]); }

static void sr1(matrix *b, const dense_pairs *h, size_t i) {
    double r[DIM];
    residual(b, h, i, r);
    add_outer(b, 1 / dot(r, h->s[i]), r, r);
}

static void bfgs(matrix *b, const dense_pairs *h, size_t i) {
    double bs[DIM];
    multiply(b, h->s[i], bs);
    add_outer(b, -1 / dot(bs, h->s[i]), bs, bs);
    add_outer(b, 1 / dot(h->s[i], h->y[i]), h->y[i], h->y[i]);
}

/* c is the part of s that is orthogonal to the older steps. */
static void mss(matrix *b, const dense_pairs *h, size_t i) {
    double basis[MOST_PAIRS][DIM];
    memcpy(basis, h->s, sizeof basis);
    for (size_t j = h->count; j-- > i;) {
        for (size_t l = h->count - 1; l > j; l--) {
            const double share = dot(basis[j], basis[l]) / dot(basis[l], basis[l]);
            cblas_daxpy(DIM, -share, basis[l], 1, basis[j], 1);
        }
    }
    rank_two(b, h, i, basis[i]);
}

static matrix recur(recursion step, const dense_pairs *h, double zeta) {
    matrix b = scalar_matrix(zeta);
    for (size_t i = h->count; i-- > 0;) {
        step(&b, h, i);
    }
    return b;
}

static void check_against(const char *name, recursion step) {
    secant_context *forms[] = {start_plugin(SECANT_UPDATE, name, NULL, NULL),
                               start_plugin(SECANT_UPDATE, name, "rank_scaled", "false")};
    spectrum *model = new_model();
    for (unsigned seed = 0; seed < 200; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 1 + seed % MOST_PAIRS);
        const double zeta = exp(uniform(-2, 3));
        const matrix expected = recur(step, &h, zeta);
        const matrix b = run_update(forms[seed % 2 && h.count < 3], &h, zeta, model);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-10, "%s, seed %u", name, seed);
        double r[DIM];
        residual(&b, &h, 0, r);
        cr_assert_lt(sqrt(dot(r, r) / h.yy[0]), 1e-10, "Bs = y for %s, seed %u", name, seed);
    }
}

Test(updates, mss_matches_its_recursion) { check_against("mss", mss); }
Test(updates, lpsb_matches_its_recursion) { check_against("lpsb", psb); }
Test(updates, lsr1_matches_its_recursion) { check_against("lsr1", sr1); }
Test(updates, lbfgs_matches_its_recursion) { check_against("lbfgs", bfgs); }

Test(updates, mss_takes_each_product_from_the_newer_pair) {
    dense_pairs h;
    seed_random(1);
    random_pairs(&h, 5);
    const matrix b = run_update(start_plugin(SECANT_UPDATE, "mss", NULL, NULL), &h, 2, new_model());
    for (size_t newer = 0; newer < h.count; newer++) {
        double bs[DIM];
        multiply(&b, h.s[newer], bs);
        for (size_t older = newer; older < h.count; older++) {
            cr_assert_float_eq(dot(h.s[older], bs), dot(h.s[older], h.y[newer]), 1e-9);
        }
    }
}

static dense_pairs choose_pairs(const dense_pairs *h, const size_t *indices, size_t count) {
    dense_pairs chosen = *h;
    chosen.count = count;
    for (size_t i = 0; i < count; i++) {
        memcpy(chosen.s[i], h->s[indices[i]], sizeof chosen.s[i]);
        memcpy(chosen.y[i], h->y[indices[i]], sizeof chosen.y[i]);
    }
    return chosen;
}

Test(updates, other_symmetrizations_reverse_and_average_the_recursion) {
    secant_context *oldest = start_plugin(SECANT_UPDATE, "mss", "symmetrization", "oldest");
    secant_context *average = start_plugin(SECANT_UPDATE, "mss", "symmetrization", "average");
    spectrum *model = new_model();
    for (unsigned seed = 0; seed < 50; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 4);
        const dense_pairs reversed = choose_pairs(&h, (size_t[]){3, 2, 1, 0}, 4);
        matrix expected = recur(mss, &reversed, 3);
        matrix b = run_update(oldest, &h, 3, model);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-11);

        const matrix forward = recur(mss, &h, 3);
        cblas_daxpby(DIM * DIM, 0.5, forward.at[0], 1, 0.5, expected.at[0], 1);
        b = run_update(average, &h, 3, model);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-11);
    }
}

Test(updates, mss_drops_the_older_of_two_equal_steps) {
    secant_context *update = start_plugin(SECANT_UPDATE, "mss", NULL, NULL);
    spectrum *model = new_model();
    for (unsigned seed = 0; seed < 50; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 4);
        memcpy(h.s[3], h.s[1], sizeof h.s[3]);
        take_products(&h);
        const dense_pairs kept = choose_pairs(&h, (size_t[]){0, 1, 2}, 3);
        const matrix expected = recur(mss, &kept, 2);
        const matrix b = run_update(update, &h, 2, model);
        cr_assert_eq(model->compact.columns, 6);
        cr_assert_lt(matrix_distance(&b, &expected), 1e-11, "seed %u", seed);
    }
}

Test(updates, only_the_unscaled_rank_rule_drops_a_short_step) {
    dense_pairs h;
    seed_random(3);
    random_pairs(&h, 2);
    cblas_dscal(DIM, 1e-5, h.s[0], 1);
    take_products(&h);
    spectrum *model = new_model();
    run_update(start_plugin(SECANT_UPDATE, "mss", "rank_scaled", "true"), &h, 1, model);
    cr_assert_eq(model->compact.columns, 4);
    run_update(start_plugin(SECANT_UPDATE, "mss", "rank_scaled", "false"), &h, 1, model);
    cr_assert_eq(model->compact.columns, 2);
}

Test(updates, lsr1_passes_over_a_pair_with_y_equal_to_zeta_s) {
    secant_context *update = start_plugin(SECANT_UPDATE, "lsr1", NULL, NULL);
    dense_pairs h;
    seed_random(4);
    random_pairs(&h, 3);
    for (size_t j = 0; j < DIM; j++) {
        h.y[2][j] = 0.3 * h.s[2][j];
    }
    take_products(&h);
    const dense_pairs kept = choose_pairs(&h, (size_t[]){0, 1}, 2);
    const matrix expected = recur(sr1, &kept, 0.3);
    const matrix b = run_update(update, &h, 0.3, new_model());
    cr_assert_lt(matrix_distance(&b, &expected), 1e-11);

    secant_candidate pair = {sizeof pair, .ss = 1, .sy = 0.3, .yy = 0.09};
    cr_assert_not(update->plugin->keep(update, &pair));
    pair = (secant_candidate){sizeof pair, .ss = 1, .sy = -1, .yy = 1, .sr = -2, .rr = 4};
    cr_assert(update->plugin->keep(update, &pair), "negative curvature is kept");
    pair.sr = 1e-8;
    cr_assert_not(update->plugin->keep(update, &pair));
}

Test(updates, lbfgs_passes_over_a_pair_without_curvature) {
    secant_context *update = start_plugin(SECANT_UPDATE, "lbfgs", NULL, NULL);
    dense_pairs h;
    seed_random(5);
    random_pairs(&h, 5);
    cblas_dscal(DIM, -1, h.y[2], 1);
    take_products(&h);
    const dense_pairs kept = choose_pairs(&h, (size_t[]){0, 1, 3, 4}, 4);
    const matrix expected = recur(bfgs, &kept, 2);
    const matrix b = run_update(update, &h, 2, new_model());
    cr_assert_lt(matrix_distance(&b, &expected), 1e-11);
}
