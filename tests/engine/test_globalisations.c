/* Cubic regularisation and the line search, against their optimality conditions. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    secant_model model;
    double lambda[DIM], g[DIM], z[DIM], radius;
} diagonal_case;

/* Definite, indefinite, singular and hard in turn, at scales from 1e-40 to 1e40. */
static void random_case(diagonal_case *made, unsigned seed) {
    seed_random(seed);
    const double curvature = pow(10, uniform(-40, 40));
    const double slope = pow(10, uniform(-40, 40));
    *made = (diagonal_case){{sizeof made->model, DIM, DIM - 1, made->lambda, .g = made->g},
                            .radius = slope / curvature * pow(10, uniform(-6, 6))};
    for (size_t i = 0; i < DIM; i++) {
        made->lambda[i] = curvature * exp(uniform(-5, 5)) * (seed % 4 == 1 && i % 2 ? -1 : 1);
        made->g[i] = slope * gaussian();
    }
    made->lambda[3] *= seed % 4 == 2 ? 0 : seed % 4 == 3 ? -1 : 1;
    made->g[3] *= seed % 4 != 3;
}

static secant_step solve(secant_context *solver, diagonal_case *given) {
    secant_step step = {.size = sizeof step, .z = memset(given->z, 0, sizeof given->z)};
    solver->plugin->subproblem(solver, &given->model, given->radius, &step);
    return step;
}

/* These conditions are necessary and sufficient for the global minimiser. */
static void check_cubic(const diagonal_case *given, const secant_step *step, double weight) {
    const double length = sqrt(dot(given->z, given->z));
    double value = weight * length * length * length / 3;
    cr_assert_float_eq(step->sigma / (weight * length), 1, 1e-10);
    for (size_t i = 0; i < DIM; i++) {
        const double terms = (fabs(given->lambda[i]) + step->sigma) * fabs(given->z[i]);
        cr_assert_geq(given->lambda[i] + step->sigma, 0);
        cr_assert_leq(fabs((given->lambda[i] + step->sigma) * given->z[i] + given->g[i]),
                      1e-12 * terms);
        value += given->z[i] * (given->g[i] + given->lambda[i] * given->z[i] / 2);
    }
    cr_assert_float_eq(-value / step->decrease, 1, 1e-9);
}

Test(globalisations, cubic_gives_the_global_minimiser) {
    secant_context *scaled = start_plugin(SECANT_SUBPROBLEM, "cubic", NULL, NULL);
    secant_context *inverse = start_plugin(SECANT_SUBPROBLEM, "cubic", "weight", "inverse");
    for (unsigned seed = 0; seed < 2000; seed++) {
        diagonal_case given;
        random_case(&given, seed);
        double raise = 0;
        for (size_t i = 0; i < DIM; i++) {
            raise = fmax(raise, -given.lambda[i]);
        }
        secant_step step = solve(scaled, &given);
        check_cubic(&given, &step,
                    (sqrt(dot(given.g, given.g)) / given.radius + raise) / given.radius);
        cr_assert_leq(step.norm, given.radius * (1 + 1e-12));
        given.radius = pow(10, uniform(-6, 6));
        step = solve(inverse, &given);
        check_cubic(&given, &step, 1 / given.radius);
    }
}

Test(globalisations, direction_is_the_newton_step_cut_to_the_radius) {
    secant_context *direction = start_plugin(SECANT_SUBPROBLEM, "direction", NULL, NULL);
    for (unsigned seed = 0; seed < 400; seed++) {
        diagonal_case given;
        random_case(&given, seed);
        const secant_step step = solve(direction, &given);
        cr_assert(step.decrease > 0 && step.norm <= given.radius && dot(given.g, given.z) < 0);
        double newton[DIM];
        for (size_t i = 0; i < DIM; i++) {
            newton[i] = -given.g[i] / fabs(given.lambda[i]);
        }
        const double share = fmin(1, given.radius / sqrt(dot(newton, newton)));
        for (size_t i = 0; given.lambda[3] != 0 && i < DIM; i++) {
            cr_assert_float_eq(given.z[i], share * newton[i], 1e-13 * fabs(share * newton[i]));
        }
    }
}

enum { N = 6 };

typedef struct {
    double x[N], g[N], f;
    size_t accepted, lengthened, shortened;
    double last_rejected; /* its length, or 0 after an accepted step */
} follower;

static bool check_wolfe(const secant_iteration *row, void *user) {
    follower *last = user;
    double slope = 0;
    double slope_new = 0;
    for (size_t i = 0; i < N; i++) {
        slope += last->g[i] * (row->x[i] - last->x[i]);
        slope_new += row->g[i] * (row->x[i] - last->x[i]);
    }
    last->lengthened += last->last_rejected > 0 && row->step_norm > last->last_rejected;
    last->shortened += row->step_norm < last->last_rejected;
    last->last_rejected = row->accepted ? 0 : row->step_norm;
    if (row->accepted && row->iteration > 1) {
        last->accepted++;
        cr_assert_leq(row->f, last->f + 1e-4 * slope);
        cr_assert_leq(fabs(slope_new), -0.1 * slope * (1 + 1e-6));
    }
    memcpy(last->x, row->x, sizeof last->x);
    memcpy(last->g, row->g, sizeof last->g);
    last->f = row->f;
    return true;
}

Test(globalisations, every_step_of_the_line_search_meets_the_wolfe_conditions) {
    static const secant_setting settings[] = {{"update", "lbfgs"},
                                              {"init", "bb"},
                                              {"subproblem", "direction"},
                                              {"radius", "wolfe"},
                                              {"radius.curvature", "0.1"},
                                              {"pairs", "skip_rejected"},
                                              {0}};
    secant_method *method = secant_method_create(shipped_registry(), NULL, NULL);
    for (const secant_setting *setting = settings; setting->name; setting++) {
        cr_assert_eq(secant_method_set(method, setting->name, setting->value, NULL), SECANT_OK);
    }
    follower seen = {0};
    for (unsigned seed = 0; seed < 20; seed++) {
        double x[N];
        seed_random(seed);
        fill_gaussian(N, x);
        const secant_task task = {sizeof task,           N, x, rosenbrock, .observer = check_wolfe,
                                  .observer_user = &seen};
        secant_result result;
        secant_solve(method, &task, &result);
        cr_assert_eq(result.status, SECANT_CONVERGED, "%s", result.message);
    }
    secant_method_destroy(method);
    cr_assert(seen.accepted > 200 && seen.lengthened > 20 && seen.shortened > 20);
}

Test(globalisations, each_solver_converges_under_each_radius_rule) {
    static const char *const solvers[] = {"obs", "cubic", "direction"};
    static const char *const rules[] = {"paper", "interpolate", "wolfe"};
    for (size_t i = 0; i < 18; i++) {
        char settings[128];
        snprintf(settings, sizeof settings, "%s subproblem=%s radius=%s", i < 9 ? "paper" : "best",
                 solvers[i % 3], rules[i / 3 % 3]);
        const outcome *run = minimise_from(settings, rosenbrock, 10, -1.2);
        cr_assert_eq(run->result.status, SECANT_CONVERGED, "%s: %s", settings, run->result.message);
    }
}
