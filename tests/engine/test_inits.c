/* Each initialization against its formula on long vectors. */
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>

static double ratio(const dense_pairs *h, size_t i) {
    return dot(h->y[i], h->y[i]) / dot(h->s[i], h->y[i]);
}

static void check(secant_context *init, const dense_pairs *h, secant_scales *scales, double zeta,
                  double zeta_c) {
    init->plugin->init(init, &h->pairs, scales);
    cr_assert_float_eq(scales->zeta / zeta, 1, 1e-13, "ζ of %s", init->plugin->name);
    cr_assert_float_eq(scales->zeta_c / zeta_c, 1, 1e-13, "ζᶜ of %s", init->plugin->name);
}

static void check_fresh(const char *name, const dense_pairs *h, double zeta, double zeta_c) {
    check(start_plugin(SECANT_INIT, name, NULL, NULL), h, &(secant_scales){0, 7, 7}, zeta, zeta_c);
}

Test(inits, stateless_ones_follow_their_formulas) {
    for (unsigned seed = 0; seed < 6; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 1 + seed);
        double ss = 0;
        double sy = 0;
        double yy = 0;
        double most = 0;
        double mean = 0;
        double product = 1;
        for (size_t i = 0; i < h.count; i++) {
            ss += dot(h.s[i], h.s[i]);
            sy += dot(h.s[i], h.y[i]);
            yy += dot(h.y[i], h.y[i]);
            most = fmax(most, ratio(&h, i));
            mean += ratio(&h, i) / (double)h.count;
            product *= pow(ratio(&h, i), pow(0.25, (double)i));
        }
        const double newest = ratio(&h, 0);
        const double other = dot(h.s[0], h.y[0]) / dot(h.s[0], h.s[0]);
        const double geometric = pow(product, 0.75 / (1 - pow(0.25, (double)h.count)));
        check_fresh("option1", &h, newest, newest);
        check_fresh("option2", &h, yy / sy, yy / sy);
        check_fresh("option3", &h, sy / ss, sy / ss);
        check_fresh("option4", &h, most, newest);
        check_fresh("option5", &h, most, mean);
        check_fresh("bb", &h, newest, newest);
        check_fresh("obb", &h, other, other);
        check_fresh("identity", &h, 1, 1);
        check_fresh("geometric", &h, geometric, geometric);
        check(start_plugin(SECANT_INIT, "geometric", "to_largest", "1"), &h, &(secant_scales){0},
              most, geometric);
    }
}

Test(inits, convex_and_window_remember_past_iterations) {
    enum { CALLS = 300 };
    secant_context *convex = start_plugin(SECANT_INIT, "convex", NULL, NULL);
    secant_context *window = start_plugin(SECANT_INIT, "window", NULL, NULL);
    secant_scales blended = {sizeof blended, 1, 1};
    double seen[CALLS];
    seed_random(1);
    for (int call = 0; call < CALLS; call++) {
        dense_pairs h;
        random_pairs(&h, 2);
        seen[call] = ratio(&h, 0);
        const double most = fmax(seen[call], ratio(&h, 1));
        check(convex, &h, &blended, call ? (blended.zeta + most) / 2 : most,
              call ? (blended.zeta_c + 3 * seen[call]) / 4 : seen[call]);
        double of_ten = 0;
        for (int back = 0; back < 10 && back <= call; back++) {
            of_ten = fmax(of_ten, seen[call - back]);
        }
        check(window, &h, &(secant_scales){0}, of_ten, fmax(seen[call], seen[call - (call > 0)]));
    }
}
