/* Exact products with the Hessian against differences of g. Neither shares code with the other. */
#include "collection.h"
#include "instance.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    size_t problems;
    double worst;
    char name[64];
} tally;

/* BROYDN7D starts where a term |t|^(7/3) has t = 0, so differences err by h^(1/3) there. */
static double tolerance_for(const char *name, bool is_start) {
    return is_start && strstr(name, "BROYDN7D") ? 1e-3 : 5e-6;
}

static void move_into_box(instance *problem) {
    const secant_context *context = problem->context;
    for (size_t i = 0; i < problem->n; i++) {
        problem->x[i] = context->lower ? fmax(problem->x[i], context->lower[i]) : problem->x[i];
        problem->x[i] = context->upper ? fmin(problem->x[i], context->upper[i]) : problem->x[i];
    }
}

static void perturb(instance *problem) {
    for (size_t i = 0; i < problem->n; i++) {
        const double size = fabs(problem->x[i]);
        problem->x[i] += 0.05 * sin((double)i + 1) * (size < 1e-10 ? 1 : size);
    }
    move_into_box(problem);
}

static void multiply(instance *problem, bool is_exact, const double *x, const double *v) {
    problem->context->has_hessp = is_exact;
    cr_assert_eq(secant_problem_hessp(problem->context, x, v, problem->g, &problem->error),
                 SECANT_OK, "%s", problem->error.message);
}

/* The largest error, over the largest entry; infinite if any is NaN. */
static double relative_error(size_t n, const double *found, const double *truth) {
    double error = 0, size = 0;
    for (size_t i = 0; i < n; i++) {
        error = isnan(found[i] - truth[i]) ? INFINITY : fmax(error, fabs(found[i] - truth[i]));
        size = fmax(size, fabs(truth[i]));
    }
    return error == 0 ? 0 : error / size;
}

/* The two may be one problem. */
static void compare(const char *name, instance *exact, instance *differenced, tally *all) {
    cr_assert(exact->context && differenced->context, "%s", name);
    cr_assert(exact->context->has_hessp && exact->n == differenced->n, "%s", name);
    const size_t n = exact->n;
    double *v = calloc(2 * n, sizeof *v), *truth = v + n;
    unsigned short seed[3] = {1, 2, 3};
    move_into_box(exact);
    for (int point = 0; point < 2; point++, perturb(exact)) {
        for (size_t i = 0; i < n; i++) {
            v[i] = 2 * erand48(seed) - 1;
        }
        multiply(exact, true, exact->x, v);
        memcpy(truth, exact->g, n * sizeof *truth);
        multiply(differenced, false, exact->x, v);
        const double error = relative_error(n, differenced->g, truth);
        const double tolerance = tolerance_for(name, point == 0);
        cr_expect(error <= tolerance, "%s, at point %d: %g", name, point, error);
        if (error > all->worst && tolerance == tolerance_for(name, false)) {
            all->worst = error;
            snprintf(all->name, sizeof all->name, "%s", name);
        }
    }
    all->problems++;
    free(v);
}

static void compare_with_itself(const char *name, tally *all) {
    instance problem = instance_open(name, NULL, 0);
    compare(strrchr(name, '/') ? strrchr(name, '/') + 1 : name, &problem, &problem, all);
    instance_close(&problem);
}

/* --verbose shows it. */
static void report(const tally *all) {
    cr_log_info("%zu problems; the worst error is %.2g, on %s", all->problems, all->worst,
                all->name);
}

static void compare_files(const char *folder, const char *pattern) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, pattern);
    glob_t files;
    cr_assert_eq(glob(path, 0, NULL, &files), 0, "%s", path);
    tally all = {0};
    for (size_t i = 0; i < files.gl_pathc; i++) {
        compare_with_itself(files.gl_pathv[i], &all);
    }
    globfree(&files);
    report(&all);
}

Test(products, of_each_feature_of_sif) { compare_files(SOURCE_ROOT, "tests/sif/files/*.SIF"); }

Test(products, of_the_collection) { compare_files(collection_or_skip(), "sif/*.SIF"); }

Test(products, of_the_collection_with_bounds) {
    compare_files(collection_or_skip(), "bounded/*.SIF");
}

Test(products, of_the_built_in_problems_with_bounds) {
    tally all = {0};
    compare_with_itself("TORSION", &all);
    compare_with_itself("OBSTACLE", &all);
    compare_with_itself("NNLS", &all);
    report(&all);
}

/* At the paper's sizes, but for SENSORS, whose file has n² elements. */
Test(products, of_the_built_in_problems_are_those_of_their_files) {
    const char *folder = collection_or_skip();
    const secant_plugin *plugin;
    tally all = {0};
    for (size_t k = 0; (plugin = problem_at(k)); k++) {
        if (strcmp(plugin->name, "JIMACK") == 0) {
            continue; /* its file calls Fortran */
        }
        char path[4096], size[32];
        snprintf(path, sizeof path, "%s/sif/%s.SIF", folder, plugin->name);
        snprintf(size, sizeof size, "%.0f",
                 strcmp(plugin->name, "SENSORS") == 0 ? 100 : plugin->options->default_value);
        const secant_setting setting = {plugin->options->name, size};
        instance ours = instance_open(plugin->name, &setting, 1);
        instance file = instance_open(path, &setting, 1);
        compare(plugin->name, &file, &ours, &all);
        instance_close(&ours);
        instance_close(&file);
    }
    cr_expect_eq(all.problems, PROBLEM_COUNT - 1);
    report(&all);
}

/* One of many plain central differences must be near. This needs no file, and covers JIMACK. */
static double least_plain_error(instance *problem, const double *v, const double *hv) {
    const size_t n = problem->n;
    double *x = calloc(2 * n, sizeof *x), *quotient = x + n, least = INFINITY;
    memcpy(x, problem->x, n * sizeof *x);
    for (int digits = 4; digits <= 12; digits++) {
        memset(quotient, 0, n * sizeof *quotient);
        for (int side = -1; side <= 1; side += 2) {
            const double h = side * pow(10, -digits);
            for (size_t i = 0; i < n; i++) {
                problem->x[i] = x[i] + h * v[i];
            }
            instance_evaluate(problem);
            for (size_t i = 0; i < n; i++) {
                quotient[i] += problem->g[i] / (2 * h);
            }
        }
        least = fmin(least, relative_error(n, hv, quotient));
    }
    memcpy(problem->x, x, n * sizeof *x);
    free(x);
    return least;
}

Test(products, of_the_built_in_problems_are_near_plain_differences) {
    const secant_plugin *plugin;
    for (size_t k = 0; (plugin = problem_at(k)); k++) {
        instance problem = instance_open_small(plugin, 8);
        const size_t n = problem.n;
        double *v = calloc(2 * n, sizeof *v), *hv = v + n;
        for (size_t i = 0; i < n; i++) {
            v[i] = cos((double)i);
        }
        for (int point = 0; point < 2; point++, perturb(&problem)) {
            multiply(&problem, false, problem.x, v);
            memcpy(hv, problem.g, n * sizeof *hv);
            const double error = least_plain_error(&problem, v, hv);
            cr_expect(error <= tolerance_for(plugin->name, point == 0), "%s, at point %d: %g",
                      plugin->name, point, error);
        }
        free(v);
        instance_close(&problem);
    }
}
