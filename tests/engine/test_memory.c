/* What a run allocates, as the C library counts it. */
#include "heap.h"
#include "objectives.h"

#include <criterion/criterion.h>
#include <stdlib.h>

typedef struct {
    size_t least, most;
} heap_range;

static double watched_bowl(size_t n, const double *x, double *g, void *user) {
    heap_range *range = user;
    const size_t used = heap_in_use();
    range->least = used < range->least ? used : range->least;
    range->most = used > range->most ? used : range->most;
    return bowl(n, x, g, NULL);
}

Test(memory, is_taken_once_and_stays_within_the_bound) {
    enum { N = 100000, PAIRS = 5 };
    const size_t before = heap_in_use();
    double *x = calloc(N, sizeof *x);
    if (heap_in_use() == before) {
        free(x);
        cr_skip_test("only glibc's own allocator keeps counts");
        return;
    }
    static const char *const methods[] = {"paper", "best"};
    double *lower = NULL, *upper = NULL;
    for (size_t i = 0; i < 4; i++) {
        if (i == 2) {
            lower = calloc(N, sizeof *lower);
            upper = calloc(N, sizeof *upper);
        }
        for (size_t k = 0; k < N; k++) {
            x[k] = 0;
            if (upper) {
                upper[k] = k % 2 ? 0.5 : 2;
            }
        }
        secant_method *method = secant_method_create(NULL, methods[i % 2], NULL);
        secant_method_set(method, "memory", "5", NULL);
        secant_method_set(method, "max_iterations", "20", NULL);
        secant_method_set(method, "preconditioner", "none", NULL);
        heap_range range = {SIZE_MAX, 0};
        const secant_task task = {sizeof task,   N, x, watched_bowl, .user = &range, .lower = lower,
                                  .upper = upper};
        secant_result result;
        secant_solve(method, &task, &result);
        secant_method_destroy(method);
        cr_assert_gt(result.iterations, PAIRS);
        cr_assert_eq(range.least, range.most);
        /* The caller's x and bounds are counted; the allowance is for what does not grow with n. */
        cr_assert_leq(range.most - before,
                      (2 * PAIRS + (upper ? 12 : 8)) * N * sizeof(double) + 200000);
    }
    free(x), free(lower), free(upper);
}
