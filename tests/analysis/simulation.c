#include "simulation.h"

#include "analysis/stats/ratio.h"
#include "analysis/stats/verdict.h"

#include <glib.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* With these, a family's log ratio has a deviation of about 0.3 under normal tails. Its members
 * share most of their noise, as near copies do. */
static const double FAMILY_NOISE = 0.2;
static const double MEMBER_NOISE = 0.07;

/* Keeps a cost within double precision. */
static const double MOST_NOISE = 100;

static size_t family_size(size_t family) { return family == 0 ? 16 : 1 + family % 3; }

static double draw_noise(const gsl_rng *random, noise_tails tails, double scale) {
    const double unit = tails == NORMAL_TAILS
                            ? gsl_ran_ugaussian(random)
                            : gsl_ran_tdist(random, tails == CAUCHY_TAILS ? 1 : 2);
    return fmax(fmin(scale * unit, MOST_NOISE), -MOST_NOISE);
}

static void draw_costs(const gsl_rng *random, const simulated_study *study, double ratio,
                       double *costs) {
    for (size_t family = 0; family < study->families; family++) {
        const double shared = draw_noise(random, study->tails, FAMILY_NOISE);
        for (size_t member = 0; member < family_size(family); member++) {
            *costs++ = ratio * exp(shared + draw_noise(random, study->tails, MEMBER_NOISE));
        }
    }
}

static void run_trial(const gsl_rng *random, const simulated_study *study, const GArray *families,
                      simulated_shares *counts) {
    g_autofree double *costs = g_new(double, families->len);
    g_autofree double *baseline = g_new(double, families->len);
    ratio_estimate *estimates = g_new0(ratio_estimate, study->methods);
    g_autofree double *p_values = g_new0(double, study->methods);
    draw_costs(random, study, 1, baseline);
    for (size_t m = 0; m < study->methods; m++) {
        draw_costs(random, study, m == 0 ? study->ratio : 1, costs);
        estimates[m] = ratio_of(
            &(ratio_input){costs, baseline, families->len, 1, &g_array_index(families, size_t, 0)});
        p_values[m] = estimates[m].p_value;
    }
    const size_t tests = verdict_holm(p_values, study->methods);
    bool any = false;
    for (size_t m = 0; m < study->methods; m++) {
        const method_verdict verdict =
            verdict_from(estimates[m].ratio, p_values[m], study->families, tests);
        any |= verdict_is_clear(verdict);
        counts->first_cheaper += m == 0 && verdict == IS_CHEAPER;
    }
    counts->any_verdict += any;
    counts->first_covered += estimates[0].low <= study->ratio && study->ratio <= estimates[0].high;
    g_free(estimates);
}

simulated_shares simulate(const simulated_study *study) {
    g_autoptr(GArray) families = g_array_new(false, false, sizeof(size_t));
    for (size_t family = 0; family < study->families; family++) {
        for (size_t member = 0; member < family_size(family); member++) {
            g_array_append_val(families, family);
        }
    }
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, (study->families * 100 + study->methods) * TAIL_KINDS + study->tails);
    simulated_shares counts = {0};
    for (size_t trial = 0; trial < study->trials; trial++) {
        run_trial(random, study, families, &counts);
    }
    gsl_rng_free(random);
    const double trials = (double)study->trials;
    return (simulated_shares){counts.any_verdict / trials, counts.first_cheaper / trials,
                              counts.first_covered / trials};
}
