/* Objectives in a box whose minimiser is a corner, which the signs of their coefficients give. */
#include "objectives.h"
#include "oracle.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { MOST = 600 };

/* offset + Σ cᵢxᵢ + |cᵢ|·bend·xᵢ²/2wᵢ on |xᵢ| ≤ wᵢ. While |bend| < 1, gᵢ has the sign of cᵢ. */
static struct {
    double c[MOST], width[MOST], lower[MOST], upper[MOST], start[MOST], x[MOST];
    double bend, offset;
} slope;

static double sloping(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        cr_assert(x[i] >= slope.lower[i] && x[i] <= slope.upper[i]);
        const double rise = fabs(slope.c[i]) * slope.bend * x[i] / slope.width[i];
        g[i] = slope.c[i] + rise;
        f += (slope.c[i] + rise / 2) * x[i];
    }
    return slope.offset + f;
}

static secant_task from_start(size_t n) {
    return (secant_task){sizeof(secant_task),
                         n,
                         memcpy(slope.x, slope.start, sizeof slope.x),
                         sloping,
                         .lower = slope.lower,
                         .upper = slope.upper};
}

/* Starts are inside, on faces or at 0. Some boxes are open on the uphill side. */
static secant_task draw_slope(unsigned seed, size_t n, double bend) {
    seed_random(seed);
    const double size = pow(10, uniform(-2, 4));
    slope.bend = bend;
    slope.offset = seed % 5 ? 0 : 1e3 * gaussian();
    for (size_t i = 0; i < n; i++) {
        const double width = slope.width[i] = size * uniform(0.1, 1);
        slope.c[i] = copysign(pow(10, uniform(-3, 1)), gaussian());
        slope.lower[i] = seed % 4 == 0 && slope.c[i] < 0 ? -INFINITY : -width;
        slope.upper[i] = seed % 4 == 0 && slope.c[i] > 0 ? INFINITY : width;
        slope.start[i] = seed % 3 == 0            ? 0
                         : seed % 3 == 1 && i % 2 ? width
                                                  : uniform(-width, width);
    }
    return from_start(n);
}

static bool is_at_corner(size_t n) {
    bool is_there = true;
    for (size_t i = 0; i < n; i++) {
        is_there &= slope.x[i] == -copysign(slope.width[i], slope.c[i]);
    }
    return is_there;
}

#define EXACTLY " stop_rule=absolute gtol=0"

Test(leaps, reach_the_corner_of_a_linear_concave_or_nearly_linear_f_in_three_evaluations) {
    static const char *const methods[] = {"best" EXACTLY, "best-mss projection=leaping" EXACTLY};
    static const double bends[] = {0, -0.9, 0.01};
    static const size_t sizes[] = {2, 30, MOST};
    int64_t in_two = 0, without = 0;
    for (unsigned seed = 1; seed <= 90; seed++) {
        const size_t n = sizes[seed / 3 % 3];
        const secant_task task = draw_slope(seed, n, bends[seed / 9 % 3]);
        const int64_t evaluations = minimise_task(methods[seed % 7 == 0], task)->result.evaluations;
        cr_expect(is_at_corner(n) && evaluations <= 3, "seed %u: %d", seed, (int)evaluations);
        in_two += evaluations == 2;
        without +=
            minimise_task("best projection=subspace" EXACTLY, from_start(n))->result.evaluations;
    }
    cr_expect(in_two > 20 && without > 90 * 6, "%d and %d", (int)in_two, (int)without);
}

/* With bend = 2 the minimiser is half way to the corner, where f is what it is at 0. */
Test(leaps, that_gain_too_little_are_rejected_and_leave_the_radius_as_it_was) {
    for (int tenths = 10; tenths <= 20; tenths += 10) {
        const secant_task task = draw_slope(3, 30, tenths / 10.0);
        for (size_t i = 0; i < task.n; i++) {
            slope.lower[i] = -(slope.upper[i] = slope.width[i] = 20);
        }
        slope.lower[0] = slope.c[0] = 0;
        const outcome *run = minimise_task("best preconditioner=none", task);
        cr_expect_float_eq(run->rows[1].step_norm, 20 * sqrt(29), 1e-9);
        cr_expect_float_eq(run->rows[1].rho, 1 - slope.bend / 2, 1e-9);
        cr_expect(!run->rows[1].accepted && run->rows[2].radius == 1);
        cr_expect_eq(run->result.status, SECANT_CONVERGED);
    }
}

Test(leaps, are_made_after_a_pause_and_on_ranks) {
    secant_state *state = NULL;
    secant_task task = draw_slope(2, MOST, -0.5);
    task.save = &state;
    minimise_task("best projection.first_reach=0 max_iterations=1" EXACTLY, task);
    cr_assert_not(is_at_corner(MOST));
    task = from_start(MOST);
    task.resume = state;
    minimise_task("best projection.first_reach=0 max_iterations=1" EXACTLY, task);
    cr_expect(is_at_corner(MOST));
    secant_state_destroy(state);

    thread_team *team =
        ranks_create("best" EXACTLY, from_start(MOST), 3, (size_t[]){7, 0, MOST - 7});
    cr_expect_leq(ranks_solve(team)->evaluations, 3);
    cr_expect(is_at_corner(MOST));
    ranks_destroy(team);
}
