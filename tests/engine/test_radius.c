/* The radius rules on worked examples. */
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>

static secant_verdict judge(secant_context *rule, secant_trial trial) {
    secant_verdict verdict = {sizeof verdict, .radius = trial.radius, .rho = trial.rho};
    rule->plugin->radius(rule, &trial, &verdict);
    return verdict;
}

Test(radius, the_papers_rule) {
    static const struct {
        double rho, step_norm, radius;
        bool accept;
    } cases[] = {{-INFINITY, 1, 0.5, false}, {0.0099, 0.1, 0.5, false}, {0.01, 1, 1, true},
                 {0.74, 1, 1, true},         {0.75, 0.81, 2, true},     {5, 0.8, 1, true}};
    secant_context *rule = start_plugin(SECANT_RADIUS, "paper", NULL, NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const secant_verdict verdict = judge(
            rule,
            (secant_trial){.radius = 1, .step_norm = cases[i].step_norm, .rho = cases[i].rho});
        cr_assert(verdict.accept == cases[i].accept && verdict.radius == cases[i].radius, "%zu", i);
    }
}

/* A step of length 2 along offset + (t − least)², for t from 0 to 1. */
static secant_trial along_parabola(double least, double offset, double predicted) {
    secant_trial trial = {.radius = 2, .step_norm = 2, .predicted = predicted};
    trial.f = offset + least * least;
    trial.f_new = offset + (1 - least) * (1 - least);
    trial.slope = -2 * least;
    trial.slope_new = 2 * (1 - least);
    trial.rho = (trial.f - trial.f_new) / predicted;
    return trial;
}

Test(radius, interpolation_finds_a_parabolas_minimiser) {
    secant_context *rule = start_plugin(SECANT_RADIUS, "interpolate", NULL, NULL);
    secant_verdict verdict = judge(rule, along_parabola(0.2, 0, 0.2));
    cr_assert_not(verdict.accept);
    cr_assert_float_eq(verdict.radius, 0.4, 1e-14);
    verdict = judge(rule, along_parabola(31, 0, 61));
    cr_assert(verdict.accept);
    cr_assert_float_eq(verdict.radius, 60, 1e-12);
    verdict = judge(rule, (secant_trial){0, 2, 2, 1, INFINITY, -1, NAN, 1, -INFINITY, 0, 1, NAN});
    cr_assert(!verdict.accept && verdict.radius == 0.2);
}

Test(radius, slopes_stand_in_for_a_decrease_lost_in_rounding) {
    secant_context *rule = start_plugin(SECANT_RADIUS, "interpolate", NULL, NULL);
    const secant_trial trial = along_parabola(1, 1e20, 1);
    cr_assert_eq(trial.rho, 0);
    const secant_verdict verdict = judge(rule, trial);
    cr_assert(verdict.accept && verdict.rho == 1);
    cr_assert_not(judge(rule, along_parabola(1, 1.001e20, 1)).accept, "f has risen");
}
