/* Times a solver's iterations, with the objective's time left out. */
#ifndef SECANT_BENCH_MEASURE_H
#define SECANT_BENCH_MEASURE_H

#include <secant/types.h>

enum { MAX_SAMPLES = 15 };

typedef struct {
    const char *label, *method;
    const char *key, *value; /* one more setting */
} contender;

/* Iterations with a full memory on a chain of springs, or a run from its start, set-up included, on
 * chained Rosenbrock functions. */
typedef enum { STEADY, WHOLE } workload;

typedef struct {
    workload work;
    size_t n, memory;
} race;

typedef struct {
    size_t count;
    double seconds[MAX_SAMPLES]; /* an evaluation: the mean of each run */
    double peak_bytes;
} timings;

/* Adds one run's sample. It runs in a process of its own, so that its peak memory is its own. A
 * solver that was not built adds none. */
void measure_run(const contender *who, race on, timings *times);

/* Sorts the samples. */
double quantile(timings *times, double share);

/* The best rate at which one thread reads a buffer of this size, in bytes a second. */
double measure_bandwidth(size_t bytes);

#endif
