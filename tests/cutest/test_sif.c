/* Each closed form against its SIF file, at other sizes and with other constants. */
#include "collection.h"
#include "instance.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double largest(size_t n, const double *v) {
    double most = 0;
    for (size_t i = 0; i < n; i++) {
        most = fmax(most, fabs(v[i]));
    }
    return most;
}

static void compare(instance *ours, instance *theirs) {
    const char *name = ours->context->plugin->name;
    size_t n = ours->n, wrong_x = 0, wrong_g = 0;
    cr_assert_eq(n, theirs->n, "%s", name);
    unsigned short seed[3] = {3, 4, (unsigned short)n};
    for (size_t i = 0; i < n; i++) {
        double x = theirs->x[i];
        wrong_x += !(fabs(ours->x[i] - x) <= 1e-13 * fabs(x));
        ours->x[i] = theirs->x[i] = x + 0.6 * (erand48(seed) - 0.5) * (x == 0 ? 1 : x);
    }
    const double tolerance = 1e-10;
    double f = instance_evaluate(ours), true_f = instance_evaluate(theirs);
    double g_tolerance = tolerance * largest(n, theirs->g);
    for (size_t i = 0; i < n; i++) {
        wrong_g += !(fabs(ours->g[i] - theirs->g[i]) <= g_tolerance);
    }
    cr_expect(fabs(f - true_f) <= tolerance * fabs(true_f), "%s, n = %zu: f is %.17g, not %.17g",
              name, n, f, true_f);
    cr_expect(wrong_x + wrong_g == 0, "%s, n = %zu: %zu entries of x0 and %zu of g differ", name, n,
              wrong_x, wrong_g);
}

/* The size is `more` above its minimum, and each constant is 0.7 of its default. Returns false if
 * there is no such problem. */
static bool compare_at(const secant_plugin *plugin, const char *path, int more) {
    enum { MOST_PARAMETERS = 3 };
    secant_setting settings[MOST_PARAMETERS];
    char text[MOST_PARAMETERS][32];
    size_t count = 0;
    for (const secant_option *o = plugin->options; o->name && count < MOST_PARAMETERS; o++) {
        double value = count == 0 ? o->min + more : 0.7 * o->default_value;
        snprintf(text[count], sizeof *text, "%g", o->type == SECANT_INTEGER ? floor(value) : value);
        settings[count] = (secant_setting){o->name, text[count]};
        count++;
    }
    instance ours = instance_open(plugin->name, settings, count);
    /* NONDQUAR's file defines even sizes only. */
    if (!ours.context || (strcmp(plugin->name, "NONDQUAR") == 0 && ours.n % 2)) {
        instance_close(&ours);
        return false;
    }
    instance theirs = instance_open(path, settings, count);
    cr_expect(theirs.context, "n = %zu: %s", ours.n, theirs.error.message);
    if (theirs.context) {
        compare(&ours, &theirs);
    }
    instance_close(&ours);
    instance_close(&theirs);
    return true;
}

static void equals_the_sif_files(void) {
    static const int sizes[] = {0, 1, 2, 7, 8, 28, 257, 520};
    const char *folder = collection_or_skip();
    const secant_plugin *plugin;
    for (size_t k = 0; (plugin = problem_at(k)); k++) {
        if (strcmp(plugin->name, "JIMACK") == 0) {
            continue; /* its file calls Fortran */
        }
        char path[4096];
        snprintf(path, sizeof path, "%s/sif/%s.SIF", folder, plugin->name);
        bool quadratic =
            strcmp(plugin->options->name, "P") == 0 || !strcmp(plugin->name, "SENSORS");
        int compared = 0;
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
            compared += (!quadratic || sizes[i] < 32) && compare_at(plugin, path, sizes[i]);
        }
        cr_expect_geq(compared, 3, "%s", plugin->name);
    }
}

TEST_EACH_KERNEL(sif, equals_the_sif_files)
