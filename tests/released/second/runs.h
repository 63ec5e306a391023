/* Runs that the second release has made. states/ has two files for each, which that release saved
 * after PAUSE iterations and after END. */
#ifndef SECANT_TESTS_RELEASED_RUNS_H
#define SECANT_TESTS_RELEASED_RUNS_H

#include <math.h>
#include <secant/registry.h>
#include <stdio.h>
#include <string.h>

enum { N = 12, PAUSE = 12, END = 20 };

#define ALL_LEAN                                                                                   \
    {"init", "old_lean"}, {"update", "old_lean"}, {"pairs", "old_lean"}, {                         \
        "subproblem", "old_lean"                                                                   \
    }

typedef struct {
    const char *name, *method;
    bool has_bounds, is_single;
    secant_setting settings[7];
} released_run;

static const released_run runs[] = {
    {"best", "best", false, false, {{0}}},
    {"best-single", "best", false, true, {{0}}},
    {"best-bounds", "best", true, false, {{"face_share", "0.9"}, {"faces", "3"}}},
    {"best-mss", "best-mss", false, false, {{0}}},
    {"paper", "paper", false, false, {{"init", "window"}}},
    {"paper-bounds", "paper", true, false, {{0}}},
    {"lean", "best", false, false, {ALL_LEAN, {"scaling", "old_lean"}}},
    {"lean-single", "best", false, true, {ALL_LEAN, {"scaling", "old_lean"}}},
    {"lean-bounds", "best", true, false, {ALL_LEAN, {"scaling", "old_lean"}}},
    {"plain-init", "best", false, false, {{"init", "old_plain"}}},
    {"plain-scaling", "best", false, false, {{"scaling", "old_plain"}}},
    {"lua", "best", false, false, {{"init", "mean.lua"}}},
};

enum { RUNS = sizeof runs / sizeof *runs };

/* Convex, so that rounding errors do not grow, and slow enough to be far from done at END. */
static double chain(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        const double stiffness = (double)(1 + i * i), gap = x[i] - (i > 0 ? x[i - 1] : 1);
        f += stiffness * sqrt(1 + gap * gap);
        g[i] = stiffness * gap / sqrt(1 + gap * gap);
        if (i > 0) {
            g[i - 1] -= g[i];
        }
    }
    return f;
}

/* `best` and `best-mss` may change, so a new run spells out what they were. A resumed one must not
 * need to. */
static secant_method *released_method(secant_registry *registry, const char *name) {
    static const char *const settings[][3] = {{"update", "lbfgs", "mss"},
                                              {"init", "steered", "schur"},
                                              {"subproblem", "obs_cut", "obs"},
                                              {"pairs", "correct,temper,soften,conjugate,relax",
                                               "correct,temper,soften,relax,consistent"},
                                              {"eigenvalues", "signed", "absolute"},
                                              {"radius", "interpolate", "interpolate"},
                                              {"first_step", "magnitude", "magnitude"},
                                              {"scaling", "stiffness", "stiffness"},
                                              {"zeta_min", "0", "0"},
                                              {"zeta_max", "inf", "inf"},
                                              {"least_radius", "relative", "relative"},
                                              {"stop_rule", "careful", "careful"}};
    const bool is_paper = strcmp(name, "paper") == 0;
    secant_method *method = secant_method_create(registry, is_paper ? name : NULL, NULL);
    for (size_t i = 0; !is_paper && i < sizeof settings / sizeof *settings; i++) {
        secant_method_set(method, settings[i][0], settings[i][strcmp(name, "best") ? 2 : 1], NULL);
    }
    return method;
}

/* Makes that many iterations, and saves them. `from` may be NULL. */
static secant_code make_run(secant_registry *registry, const released_run *run, int iterations,
                            const secant_state *from, secant_state **to, secant_result *result) {
    static const double upper[N] = {2, 2, 0.5, 2, 2, 2, 2, 0.1, 2, 2, 2, 2};
    char limit[16];
    double x[N];
    for (size_t i = 0; i < N; i++) {
        x[i] = -0.1 * (double)i;
    }
    snprintf(limit, sizeof limit, "%d", iterations);
    secant_method *method = from ? secant_method_create(registry, run->method, NULL)
                                 : released_method(registry, run->method);
    secant_method_set(method, "memory", "4", NULL);
    secant_method_set(method, "max_iterations", limit, NULL);
    secant_method_set(method, "single_from", run->is_single ? "0" : "1000", NULL);
    for (const secant_setting *setting = run->settings; setting->name; setting++) {
        secant_method_set(method, setting->name, setting->value, NULL);
    }
    const secant_task task = {
        sizeof task,   N, x, chain, .upper = run->has_bounds ? upper : NULL, .save = to,
        .resume = from};
    const secant_code code = secant_solve(method, &task, result);
    secant_method_destroy(method);
    return code;
}

/* From this folder. */
static const char *state_path(const released_run *run, int iterations) {
    static char path[64];
    snprintf(path, sizeof path, "states/%s-%d.state", run->name, iterations);
    return path;
}

#endif
