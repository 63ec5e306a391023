/* Runs a kernel over whole vectors. They are cut into segments that depend on n alone, and the
 * segments' sums are added in order, so the result is the same on any number of threads. */
#ifndef SECANT_SPACE_PASSES_H
#define SECANT_SPACE_PASSES_H

#include "space/kernels/kernels.h"
#include "support/arena.h"

typedef struct {
    const kernel_set *kernels;
    size_t length; /* n, padded */
    size_t segments, segment_length, max_sums;
    int threads;
    bool far, streams; /* as in kernel_basis */
    bool backwards;    /* so that a pass ends, in the cache, where the next one starts */
    double *partial_sums;
} pass_plan;

/* For passes over `columns` vectors, with at most `max_sums` sums, in steps of `tile` entries. No
 * threads is all of them. */
pass_plan pass_plan_create(arena *memory, size_t n, size_t columns, size_t max_sums, int threads,
                           size_t tile);

/* The distance from one vector of that many doubles to the next, and zeroed room for vectors. */
size_t pass_stride(size_t length);
double *pass_vectors(arena *memory, size_t doubles);

void pass_run(const pass_plan *plan, kernel loop, const void *job, size_t sum_count, double *sums);

#endif
