#include "space/kernels/passes.h"

#include <assert.h>
#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#endif

enum {
    MIN_SEGMENT = 8192,
    MAX_SEGMENTS = 256,
    FAR_BYTES = 24 << 20, /* about where a working set leaves the last cache */
    STREAM_BYTES = 8 << 20,
    CACHE_LINE = 8, /* doubles */
    PREFETCH_SLACK = 16 * KERNEL_TILE
};

static size_t pieces(size_t total, size_t piece) { return (total + piece - 1) / piece; }

#if defined(_OPENMP) && !defined(KMP_VERSION_MAJOR)
/* A forked child has none of its parent's threads, but GCC's runtime would wait for them for ever.
 * Dismissed before the fork, they start afresh on both sides. LLVM's runtime sees to this itself.
 */
static void dismiss_threads(void) { omp_pause_resource_all(omp_pause_soft); }

static void watch_forks(void) { pthread_atfork(dismiss_threads, NULL, NULL); }

static void make_forks_safe(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
}
#else
static void make_forks_safe(void) {}
#endif

/* A thread needs two segments to repay waking it. */
static int useful_threads(int wanted, size_t segments) {
#ifdef _OPENMP
    const int threads = wanted > 0 ? wanted : omp_get_max_threads();
    const int most = segments < 4 ? 1 : (int)(segments / 2);
    return threads < most ? threads : most;
#else
    (void)wanted;
    (void)segments;
    return 1;
#endif
}

pass_plan pass_plan_create(arena *memory, size_t n, size_t columns, size_t max_sums, int threads,
                           size_t tile) {
    pass_plan plan = {.kernels = kernels_available(0), .max_sums = max_sums};
    const size_t tiles = pieces(n, tile);
    const size_t even_share = pieces(tiles, MAX_SEGMENTS) * tile;
    plan.length = tiles * tile;
    plan.segment_length = even_share > MIN_SEGMENT ? even_share : MIN_SEGMENT;
    plan.segments = n > 0 ? pieces(plan.length, plan.segment_length) : 1;
    plan.threads = useful_threads(threads, plan.segments);
    if (plan.threads > 1) {
        make_forks_safe();
    }
    plan.streams = n > STREAM_BYTES / sizeof(double) / columns;
    plan.far = n > FAR_BYTES / sizeof(double) / columns;
    plan.partial_sums = arena_doubles(memory, plan.segments * max_sums);
    return plan;
}

/* An odd number of cache lines, so that the vectors' i-th entries fall in different cache sets. */
size_t pass_stride(size_t length) { return length + CACHE_LINE; }

double *pass_vectors(arena *memory, size_t doubles) {
    return arena_doubles(memory, doubles + PREFETCH_SLACK);
}

static void run_segment(const pass_plan *plan, kernel loop, const void *job, size_t segment,
                        size_t sum_count) {
    const size_t begin = segment * plan->segment_length;
    const size_t end = segment + 1 < plan->segments ? begin + plan->segment_length : plan->length;
    loop(job, begin, end, plan->partial_sums + segment * sum_count);
}

/* Kept apart, since clang starts its OpenMP runtime on entering a function that may need it. */
__attribute__((noinline)) static void run_in_parallel(const pass_plan *plan, kernel loop,
                                                      const void *job, size_t sum_count) {
#ifdef _OPENMP
#pragma omp parallel for schedule(static) num_threads(plan->threads)
#endif
    for (size_t segment = 0; segment < plan->segments; segment++) {
        run_segment(plan, loop, job, segment, sum_count);
    }
}

void pass_run(const pass_plan *plan, kernel loop, const void *job, size_t sum_count, double *sums) {
    assert(sum_count <= plan->max_sums);
    if (plan->segments == 1) {
        loop(job, 0, plan->length, sums);
        return;
    }
    if (plan->threads > 1) {
        run_in_parallel(plan, loop, job, sum_count);
    } else {
        for (size_t segment = 0; segment < plan->segments; segment++) {
            run_segment(plan, loop, job, plan->backwards ? plan->segments - 1 - segment : segment,
                        sum_count);
        }
    }
    memcpy(sums, plan->partial_sums, sum_count * sizeof *sums);
    for (size_t segment = 1; segment < plan->segments; segment++) {
        for (size_t i = 0; i < sum_count; i++) {
            sums[i] += plan->partial_sums[segment * sum_count + i];
        }
    }
}
