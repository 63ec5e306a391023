/* The plugins that `best` is made of, called alone, against their formulas. */
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>

Test(ingredients, a_conjugated_pair_is_conjugate_to_the_one_before) {
    secant_context *rule = start_plugin(SECANT_PAIRS, "conjugate", NULL, NULL);
    size_t changed = 0;
    for (unsigned seed = 0; seed < 100; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 2 + seed % 5);
        double of_s[SPAN] = {1};
        double of_y[SPAN] = {0};
        of_y[h.count] = 1;
        secant_revision revision = {sizeof revision, .drop = (bool[MOST_PAIRS]){0}, .s = of_s,
                                    .y = of_y};
        rule->plugin->revise(rule, &h.pairs, &(secant_offer){.sy = h.sy[0]}, &revision);
        double s[DIM];
        double y[DIM];
        combine(&h, of_s, 0, s);
        combine(&h, of_y, 0, y);
        if (of_s[1] != 0) {
            changed++;
            cr_assert_float_eq(dot(s, h.y[1]), 0, 1e-13 * sqrt(h.ss[0] * dot(h.y[1], h.y[1])));
            cr_assert_float_eq(dot(y, h.s[1]), 0, 1e-13 * sqrt(h.yy[0] * dot(h.s[1], h.s[1])));
        }
    }
    cr_assert(changed > 20 && changed < 100, "%zu: pairs that fit no quadratic stay", changed);
}

/* A host that holds D itself. */
typedef struct {
    secant_scaling view;
    float d[DIM];
    double s[DIM], y[DIM];
} small_host;

static double rewrite(secant_scaling *view, secant_piece piece, void *user) {
    return piece(user, 0, DIM, ((small_host *)view)->d);
}

static void start_host(small_host *host) {
    *host =
        (small_host){.view = {sizeof host->view, .s = host->s, .y = host->y, .rewrite = rewrite}};
    for (size_t i = 0; i < DIM; i++) {
        host->d[i] = 1;
    }
}

static void offer_pair(secant_context *plugin, small_host *host) {
    secant_scaling *view = &host->view;
    view->ss = view->yy = view->abs_sy = 0;
    view->free_count = DIM;
    view->sy = dot(host->s, host->y);
    for (size_t i = 0; i < DIM; i++) {
        view->ss += host->s[i] * host->s[i] * host->d[i];
        view->yy += host->y[i] * host->y[i] / host->d[i];
        view->abs_sy += fabs(host->s[i] * host->y[i]);
    }
    plugin->plugin->scaling(plugin, view);
}

Test(ingredients, the_learned_scaling_makes_its_documented_move) {
    for (unsigned seed = 0; seed < 20; seed++) {
        small_host host;
        seed_random(seed);
        start_host(&host);
        double before[DIM];
        for (size_t i = 0; i < DIM; i++) {
            before[i] = host.d[i] = (float)exp(gaussian());
            host.s[i] = gaussian();
            host.y[i] = (double)(1 + i) * host.s[i] + 4 * gaussian();
        }
        offer_pair(start_plugin(SECANT_SCALING, "learned", NULL, NULL), &host);
        const double trust = pow(host.view.sy / host.view.abs_sy, 8);
        const double w = 4 * (trust * DIM + 0.1);
        for (size_t i = 0; i < DIM; i++) {
            const double d = before[i];
            const double above = 1 + w * host.y[i] * host.y[i] / (d * host.view.yy);
            const double below = 1 + w * d * host.s[i] * host.s[i] / host.view.ss;
            const double drawn_back = 1 - 0.09 * (1 - trust) * (d - 1) / (d + 1);
            cr_assert_float_eq(host.d[i] / (d * fmax(sqrt(above / below), 0.9) * drawn_back), 1,
                               1e-6);
        }
    }
}

Test(ingredients, the_learned_scaling_finds_a_diagonal_hessian) {
    secant_context *learned = start_plugin(SECANT_SCALING, "learned", NULL, NULL);
    small_host host;
    seed_random(1);
    start_host(&host);
    for (size_t step = 0; step < 200; step++) {
        /* D is learned only where steps go, so each is even in the scaled variables. */
        for (size_t i = 0; i < DIM; i++) {
            host.s[i] = gaussian() / sqrt((double)host.d[i]);
            host.y[i] = (double)(1 + i * i) * host.s[i];
        }
        offer_pair(learned, &host);
    }
    for (size_t i = 0; i < DIM; i++) {
        cr_assert_float_eq(host.d[i] / host.d[0] / (double)(1 + i * i), 1, 0.05);
    }
}
