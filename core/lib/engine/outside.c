/* Runs an outside solver under the engine's own counting and stopping rules. */
#include "engine/engine.h"
#include "engine/rounding.h"

#include <math.h>
#include <string.h>

typedef struct {
    secant_driver driver; /* first, so that a pointer to it is a pointer to this */
    run_state *run;
    const kernel_set *kernels;
    double *g, *spare_x, *spare_g; /* for the rule `careful`; spare_x for bounds too */
} outside_run;

/* Measuring and keeping the iterate, and guarding the box, are our needs and not the solver's, so
 * the run's clock stands still for them. */
static projected_gradient measure_gradient(const outside_run *outside, const double *x,
                                           const double *g) {
    run_state *run = outside->run;
    const double before = run_clock(run);
    const projected_gradient found =
        box_exists(&run->bounds)
            ? box_measure(&run->bounds, x, g)
            : (projected_gradient){.norm = sqrt(outside->kernels->squared_norm(run->task.n, g))};
    run_discount_since(run, before);
    return found;
}

static void keep_iterate(outside_run *outside, const double *x, const double *g) {
    run_state *run = outside->run;
    const double before = run_clock(run);
    if (box_exists(&run->bounds)) {
        box_project(&run->bounds, x, run->task.x);
    } else {
        memcpy(run->task.x, x, run->task.n * sizeof *x);
    }
    if (outside->g) {
        memcpy(outside->g, g, run->task.n * sizeof *g);
    }
    run_discount_since(run, before);
}

static bool iterate(secant_driver *driver, const double *x, double f, const double *g) {
    outside_run *outside = (outside_run *)driver;
    run_state *run = outside->run;
    if (run->stopped) {
        return false;
    }
    const projected_gradient gradient = measure_gradient(outside, x, g);
    const double gnorm = gradient.norm;
    if (run->rows > 0 && (!isfinite(f) || !isfinite(gnorm))) {
        return run_stop(run, SECANT_NOT_FINITE, "the solver moved to a point with f = %g, ‖g‖ = %g",
                        f, gnorm);
    }
    keep_iterate(outside, x, g);
    const run_point point = {run->task.x,
                             outside->g ? outside->g : g,
                             f,
                             gnorm,
                             outside->spare_x,
                             outside->spare_g,
                             gradient.active,
                             false};
    secant_iteration row = report_blank_row();
    row.accepted = true;
    return report_iterate(run, &point, &row);
}

/* Solvers round past their bounds, as when they scale the variables. More than that ends the run,
 * and gives NULL. */
static const double *within_box(outside_run *outside, const double *x) {
    run_state *run = outside->run;
    double *nearest = outside->spare_x;
    const double before = run_clock(run);
    const bool strayed = box_project(&run->bounds, x, nearest) > 0;
    run_discount_since(run, before);
    for (size_t i = 0; strayed && i < run->task.n; i++) {
        const double size = fmax(fmax(fabs(x[i]), fabs(run->task.x[i])), 1);
        if (fabs(x[i] - nearest[i]) > BOUND_ROUNDING * size) {
            run_stop(run, SECANT_ERROR,
                     "solver '%s' left the box: variable %zu, counting from 1, is %g, beyond %g",
                     context_name(run->plugins[SECANT_SOLVER]), i + 1, x[i], nearest[i]);
            return NULL;
        }
    }
    return nearest;
}

static bool evaluate(secant_driver *driver, const double *x, double *f, double *g) {
    outside_run *outside = (outside_run *)driver;
    run_state *run = outside->run;
    if (box_exists(&run->bounds) && !(x = within_box(outside, x))) {
        return false;
    }
    return run_begin_evaluation(run, x, f, g) && run_end_evaluation(run, f) &&
           (run->rows > 0 || iterate(driver, x, *f, g));
}

static void give_up(secant_driver *driver, secant_status status, const char *message) {
    run_state *run = ((outside_run *)driver)->run;
    /* Only the host's test may call a run a success. */
    const bool is_failure = !secant_status_is_success(status) && secant_status_name(status);
    const bool is_stuck = status == SECANT_LINE_SEARCH_FAILED ||
                          status == SECANT_RADIUS_TOO_SMALL || status == SECANT_STALLED;
    message = message ? message : "gave up";
    if (!run_is_healthy(run)) {
        return;
    }
    if (is_stuck && run->rows > 0) {
        report_stuck(run, status, message);
    } else {
        run_stop(run, is_failure ? status : SECANT_ERROR, "%s", message);
    }
}

static double *copy_of_start(const run_state *run, arena *memory) {
    double *x = arena_doubles(memory, run->task.n);
    return x ? memcpy(x, run->task.x, run->task.n * sizeof *x) : NULL;
}

secant_code outside_solve(run_state *run) {
    secant_context *solver = run->plugins[SECANT_SOLVER];
    arena memory = {0};
    outside_run outside = {
        .driver = {sizeof(secant_driver), copy_of_start(run, &memory), evaluate, iterate, give_up},
        .run = run,
        .kernels = kernels_available(0)};
    if (run->careful) {
        run->start = copy_of_start(run, &memory);
        outside.g = arena_doubles(&memory, run->task.n);
        outside.spare_g = arena_doubles(&memory, run->task.n);
    }
    if (run->careful || box_exists(&run->bounds)) {
        outside.spare_x = arena_doubles(&memory, run->task.n);
    }
    if (memory.failed) {
        arena_free(&memory);
        return SECANT_NO_MEMORY;
    }
    solver->plugin->solve(solver, &outside.driver);
    if (run_is_healthy(run)) {
        run_stop(run, SECANT_ERROR, "solver '%s' returned before the run had ended",
                 solver->plugin->name);
    }
    arena_free(&memory);
    return SECANT_OK;
}
