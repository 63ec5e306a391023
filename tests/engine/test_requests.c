/* Plugins in C that ask for f, g and products: what is counted, and that ranks, limits and saved
 * states leave their runs as they are. */
#include "objectives.h"
#include "oracle.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 24 };

/* ζ is the curvature along g, and ζᶜ that along a random vector. */
static void sampled_init(secant_context *context, const secant_pairs *pairs,
                         secant_scales *scales) {
    double along_g[2 * SECANT_MAX_MEMORY + 1] = {0};
    along_g[2 * pairs->count] = 1;
    const secant_answer *answer =
        secant_ask(context->run, (secant_query){.wanted = SECANT_PRODUCT,
                                                .coefficients = along_g,
                                                .count = 2 * pairs->count + 1});
    scales->zeta = answer ? answer->sy / answer->ss : NAN;
    answer = secant_ask(context->run, (secant_query){.wanted = SECANT_PRODUCT, .random = 1});
    scales->zeta_c = answer ? answer->sy : NAN;
}

/* Δ grows only if f is lower still at twice the step. */
static void looking_ahead(secant_context *context, const secant_trial *trial,
                          secant_verdict *verdict) {
    const secant_answer *answer =
        secant_ask(context->run, (secant_query){0, SECANT_VALUE, (double[]){2}, .count = 1});
    verdict->accept = trial->rho > 0.01;
    const bool is_lower = answer && answer->f_new < trial->f_new;
    verdict->radius = trial->step_norm * (!verdict->accept ? 0.25 : is_lower ? 4 : 1.5);
}

/* Stores a pair of twice the step's length in its place, and adds it to the oldest pair. */
static void doubling(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                     secant_revision *revision) {
    const size_t k = pairs->count;
    const secant_query query = {0, SECANT_GRADIENT, (double[]){2}, 1, .from_start = true};
    if (!offer->accepted || !secant_ask(context->run, query) || !secant_store(context->run)) {
        return;
    }
    revision->drop[0] = true;
    for (size_t first = 0; k > 2 && first <= k; first += k) {
        double *row = revision->rewrite(revision, first + k - 1);
        row[first] = row[first + k - 1] = 1;
    }
}

static void add_plugins(void) {
    static const secant_plugin plugins[] = {
        {SECANT_INIT, "sampled", "", .init = sampled_init, .on_demand = true},
        {SECANT_RADIUS, "ahead", "", .radius = looking_ahead},
        {SECANT_PAIRS, "doubling", "", .revise = doubling, .on_demand = true}};
    for (size_t i = 0; i < sizeof plugins / sizeof *plugins; i++) {
        cr_assert_eq(secant_registry_add(shipped_registry(), &plugins[i], "test", NULL), SECANT_OK);
    }
}

TestSuite(requests, .init = add_plugins, .timeout = 120);

static const char *const methods[] = {"best memory=4 init=sampled",
                                      "best memory=4 radius=ahead single_from=1",
                                      "best memory=4 pairs=conjugate,doubling single_from=1",
                                      "best memory=4 pairs=doubling free_pairs_from=0",
                                      "paper init=sampled radius=ahead pairs=doubling",
                                      NULL};

typedef struct {
    int64_t calls, products;
    double last[N];
    const double *upper;
} tally;

/* Σ (i + 1)(xᵢ − 1)²/2 + Σ (xᵢ − xᵢ₋₁)⁴/4 */
static double chain(size_t n, const double *x, double *g, void *user) {
    tally *seen = user;
    double f = bowl(n, x, g, NULL);
    for (size_t i = 1; i < n; i++) {
        const double gap = x[i] - x[i - 1];
        f += gap * gap * gap * gap / 4;
        g[i] += gap * gap * gap;
        g[i - 1] -= gap * gap * gap;
    }
    for (size_t i = 0; seen->upper && i < n; i++) {
        cr_assert_leq(x[i], seen->upper[i]);
    }
    seen->calls++;
    memcpy(seen->last, x, sizeof seen->last);
    return f;
}

static void chain_hessp(size_t n, const double *x, const double *v, double *hv, void *user) {
    ((tally *)user)->products++;
    for (size_t i = 0; i < n; i++) {
        hv[i] = (double)(i + 1) * v[i];
    }
    for (size_t i = 1; i < n; i++) {
        const double change = 3 * pow(x[i] - x[i - 1], 2) * (v[i] - v[i - 1]);
        hv[i] += change;
        hv[i - 1] -= change;
    }
}

/* Some variables start at their bounds and leave them, and others end there. */
static secant_task fresh_task(double *x, tally *seen, bool in_box) {
    static double upper[N];
    for (size_t i = 0; i < N; i++) {
        x[i] = 3 * sin((double)i);
        upper[i] = i % 3 == 0 ? 0.5 : 2;
    }
    *seen = (tally){.upper = in_box ? upper : NULL};
    return (secant_task){sizeof(secant_task), N, x, chain, seen, .upper = seen->upper};
}

Test(requests, values_gradients_and_products_are_counted_apart) {
    double x[N];
    tally seen;
    secant_task task = fresh_task(x, &seen, false);
    task.hessp = chain_hessp;
    const secant_result result = minimise_task("paper init=sampled radius=ahead", task)->result;
    cr_assert_eq(result.status, SECANT_CONVERGED);
    const int64_t steps = result.iterations - 1; /* the first is a search along −g */
    cr_expect(result.evaluations == seen.calls && result.values == seen.calls);
    cr_expect_eq(result.gradients, seen.calls - steps);
    cr_expect(result.products == seen.products && seen.products == 2 * steps);
    cr_expect_null(strstr(result.message, "differences"));
}

Test(requests, a_product_by_differences_is_near_the_exact_one_and_costs_a_gradient) {
    for (int in_box = 0; in_box < 2; in_box++) {
        static outcome exact;
        double x[N];
        tally seen;
        secant_task task = fresh_task(x, &seen, in_box);
        task.hessp = chain_hessp;
        exact = *minimise_task("paper init=sampled max_iterations=6", task);
        const outcome *run =
            minimise_task("paper init=sampled max_iterations=6", fresh_task(x, &seen, in_box));
        for (size_t row = 2; row <= 6; row++) {
            cr_expect_float_eq(run->rows[row].zeta / exact.rows[row].zeta, 1, 1e-5);
            cr_expect_float_eq(run->rows[row].zeta_c / exact.rows[row].zeta_c, 1, 1e-5);
        }
        const secant_result *result = &run->result;
        const int64_t extra = result->gradients - exact.result.gradients;
        cr_expect(result->products == 10 && result->values == exact.result.values);
        cr_expect(in_box ? extra >= 10 && extra <= 20 : extra == 10);
        cr_expect_eq(result->evaluations, seen.calls);
        cr_expect_not_null(strstr(result->message, "differences of g"));
    }
}

Test(requests, the_last_call_of_a_careful_run_is_still_at_the_answer) {
    for (const char *const *method = methods; method[1]; method++) {
        double x[N];
        tally seen;
        const outcome *run = minimise_task(*method, fresh_task(x, &seen, false));
        cr_expect(secant_status_is_success(run->result.status), "%s", *method);
        cr_expect_arr_eq(seen.last, x, sizeof x, "%s", *method);
    }
}

Test(requests, they_keep_within_max_evaluations) {
    for (int limit = 3; limit < 20; limit++) {
        char settings[128];
        double x[N];
        tally seen;
        snprintf(settings, sizeof settings, "%s max_evaluations=%d", methods[4], limit);
        const outcome *run = minimise_task(settings, fresh_task(x, &seen, false));
        cr_expect(run->result.status == SECANT_MAX_EVALUATIONS && seen.calls == limit);
        double g[N];
        cr_expect_eq(chain(N, x, g, &seen), run->result.f);
    }
}

static void expect_resumed(const char *method, bool in_box, int limit, const outcome *whole) {
    char settings[128];
    double x[N];
    tally seen;
    secant_state *state = NULL;
    secant_task task = fresh_task(x, &seen, in_box);
    task.save = &state;
    snprintf(settings, sizeof settings, "%s max_evaluations=%d", method, limit);
    minimise_task(settings, task);
    task = fresh_task(x, &seen, in_box);
    task.resume = state;
    const outcome *rest = minimise_task(method, task);
    cr_assert_eq(rest->row_count, whole->row_count, "%s, box %d", settings, in_box);
    for (size_t row = (size_t)state->iterations; row < whole->row_count; row++) {
        cr_assert(rows_are_equal(&rest->rows[row], &whole->rows[row]), "%s, %zu", settings, row);
    }
    cr_expect(rest->result.values == whole->result.values &&
              rest->result.gradients == whole->result.gradients &&
              rest->result.products == whole->result.products);
    secant_state_destroy(state);
}

Test(requests, a_run_that_a_limit_cuts_within_one_resumes_as_if_it_had_not_been) {
    for (const char *const *method = methods; *method; method++) {
        for (int in_box = 0; in_box < 2; in_box++) {
            static outcome whole;
            double x[N];
            tally seen;
            whole = *minimise_task(*method, fresh_task(x, &seen, in_box));
            for (int limit = 2; limit < whole.result.evaluations; limit += 1 + limit / 12) {
                expect_resumed(*method, in_box, limit, &whole);
            }
        }
    }
}

/* The sums differ in their last bits, so only the first iterations can be compared. */
Test(requests, ranks_draw_the_same_vectors_and_take_the_same_steps) {
    for (const char *const *method = methods; *method; method++) {
        for (int in_box = 0; in_box < 2; in_box++) {
            char settings[128];
            double x[N];
            double y[N];
            tally seen;
            snprintf(settings, sizeof settings, "%s max_iterations=9", *method);
            const secant_result alone =
                minimise_task(settings, fresh_task(x, &seen, in_box))->result;
            thread_team *team =
                ranks_create(settings, fresh_task(y, &seen, in_box), 3, (size_t[]){5, 0, 19});
            const secant_result *shared = ranks_solve(team);
            cr_expect(shared->evaluations == alone.evaluations &&
                      shared->products == alone.products);
            for (size_t i = 0; i < N; i++) {
                cr_expect_float_eq(x[i], y[i], 1e-5, "%s, box %d", settings, in_box);
            }
            ranks_destroy(team);
        }
    }
}
