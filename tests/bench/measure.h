/* Times a solver's iterations, with the objective's time left out. */
#ifndef SECANT_BENCH_MEASURE_H
#define SECANT_BENCH_MEASURE_H

#include <secant/types.h>

enum { MAX_SAMPLES = 15 };

/* A lower bound under a part of the chain, on which about a quarter of it comes to rest. On a rough
 * one, variables go on meeting their bounds and leaving them. */
typedef enum { NO_BOUNDS, LEVEL_FLOOR, ROUGH_FLOOR } floor_kind;

typedef struct {
    const char *label, *method;
    const char *set[4]; /* up to two more keys, each with its value */
    floor_kind bounds;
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
    double at_bounds, changing; /* shares of the variables, and of the steps that change that */
} timings;

/* Adds one run's sample. It runs in a process of its own, so that its peak memory is its own. A
 * solver that was not built adds none. */
void measure_run(const contender *who, race on, timings *times);

/* The two take turns. Returns the median of the turns' ratios, and adds their samples while there
 * is room. */
double measure_ratio(const contender *who, const contender *over, race on, size_t turns,
                     timings *own, timings *others);

/* Sorts the samples. */
double quantile(timings *times, double share);

/* The best rate at which one thread reads a buffer of this size, in bytes a second. */
double measure_bandwidth(size_t bytes);

#endif
