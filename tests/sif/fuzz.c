/* The libFuzzer target: any text is either refused with a cause, or evaluates repeatably, also
 * after a product with its Hessian. */
#include "plugins/problem/sif/evaluation/hessian.h"
#include "plugins/problem/sif/load.h"

#include <stdlib.h>
#include <string.h>

/* Small enough for many runs a second, and large enough for several blocks. */
static const sif_limits limits = {.loop_passes = 1500,
                                  .nested_passes = 3000,
                                  .cards_run = 20000,
                                  .names = 2000,
                                  .bytes = 20000000};

static void require(bool condition) {
    if (!condition) {
        abort();
    }
}

static void check_fact(void *sink, const char *key, const char *value) {
    (void)sink;
    require(strlen(key) > 0 && strlen(value) < SECANT_MESSAGE_SIZE);
}

static void multiply(const sif_problem *problem, const double *x, const double *v, double *hv) {
    sif_reader reader = {.limits = &limits};
    sif_hessian *hessian = sif_hessian_create(&reader, problem);
    if (hessian != NULL) {
        sif_hessian_times(hessian, x, v, hv);
    } else {
        require(reader.message[0] != '\0');
    }
    sif_pool_free(&reader.kept);
}

static void evaluate_twice(sif_problem *problem) {
    size_t bytes = problem->n * sizeof(double);
    double *x = malloc(bytes), *g = malloc(bytes), *again = malloc(bytes);
    require(x != NULL && g != NULL && again != NULL);
    memcpy(x, problem->start, bytes);
    double f = sif_evaluate(problem, x, g);
    multiply(problem, g, x, again);
    double f_again = sif_evaluate(problem, x, again);
    require(f == f_again || (f != f && f_again != f_again));
    require(memcmp(g, again, bytes) == 0);
    free(x);
    free(g);
    free(again);
}

static void load(const sif_source *source) {
    sif_reader reader = {.limits = &limits};
    sif_problem *problem = sif_load(&reader, source);
    if (problem != NULL) {
        evaluate_twice(problem);
    } else {
        require(reader.message[0] != '\0');
    }
    sif_pool_free(&reader.kept);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sif_source source = {.text = (const char *)data, .length = size};
    sif_describe(&(sif_reader){.limits = &limits}, &source, check_fact, NULL);
    load(&source);
    source.settings = &(secant_setting){"N/2", "20"};
    source.setting_count = 1;
    load(&source);
    return 0;
}
