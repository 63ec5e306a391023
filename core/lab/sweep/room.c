#include "sweep/room.h"

#include "support/error.h"
#include "transform/transformed.h"

#include <math.h>

enum { BOUND_VECTORS = 4 }; /* the bounds themselves, and what the engine adds for them */

static double run_bytes(const secant_method *method, const config_problem *problem,
                        const problem_size *size) {
    const size_t vectors =
        1 + transformed_vectors(&problem->transform) + (size->has_bounds ? BOUND_VECTORS : 0);
    return secant_method_bytes(method, size->n) + (double)(vectors * size->n * sizeof(double)) +
           size->resident_bytes;
}

typedef struct {
    size_t run;
    double bytes;
} run_need;

/* With memory=auto a larger problem may need less, so each is weighed. `pending` is by run. */
static void weigh_method(const sweep_config *config, size_t index, const bool *pending,
                         const problem_size *sizes, run_need *greatest) {
    secant_method *method = NULL;
    for (size_t problem = 0; problem < config->problems->len; problem++) {
        const size_t run = plan_index(config, problem, index, 0);
        if (!pending[run] || sizes[problem].n == 0) {
            continue;
        }
        method =
            method ? method : config_make_method(config, config_method_at(config, index), NULL);
        const double bytes =
            method ? run_bytes(method, config_problem_at(config, problem), &sizes[problem]) : 0;
        *greatest = bytes > greatest->bytes ? (run_need){run, bytes} : *greatest;
    }
    secant_method_destroy(method);
}

static run_need greatest_need(const sweep_config *config, const GArray *runs,
                              const problem_size *sizes) {
    bool *pending = g_new0(bool, plan_count(config) + 1);
    for (size_t i = 0; i < runs->len; i++) {
        pending[runs_at(runs, i) / config->replicates * config->replicates] = true;
    }
    run_need greatest = {0};
    for (size_t method = 0; method < config->methods->len; method++) {
        weigh_method(config, method, pending, sizes, &greatest);
    }
    g_free(pending);
    return greatest;
}

secant_code room_check(const sweep_config *config, const GArray *runs, const problem_size *sizes,
                       double available, size_t *jobs, secant_error *error) {
    const run_need greatest = greatest_need(config, runs, sizes);
    if (greatest.bytes <= available) {
        *jobs = greatest.bytes > 0 ? (size_t)fmin((double)*jobs, floor(available / greatest.bytes))
                                   : *jobs;
        return SECANT_OK;
    }
    const planned_run run = plan_run(config, greatest.run);
    g_autofree char *name = plan_describe(&run);
    return error_set(error, SECANT_BAD_INPUT,
                     "%s: %s: n = %zu needs %.3g GiB of memory, and %.3g GiB is available",
                     config->path, name, sizes[run.problem_index].n, greatest.bytes / 0x1p30,
                     available / 0x1p30);
}
