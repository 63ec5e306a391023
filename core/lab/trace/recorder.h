/* Keeps a run's trace in memory. The memory is shared with forked children, and is consistent
 * after every row, so a parent can read the trace of a child that crashed. */
#ifndef SECANT_TRACE_RECORDER_H
#define SECANT_TRACE_RECORDER_H

#include <secant/secant.h>

enum { TRACE_NAME_SIZE = 64 };

/* Journals hold these rows byte for byte. The plugins' values follow each one, as doubles. */
typedef struct {
    int64_t iteration, evaluations;
    double f, gnorm, radius, rho, step_norm;
    double zeta, zeta_c, sigma, lambda_min, lambda_max, pairs, rank, seconds;
    int32_t accepted;
    uint32_t value_count;
} trace_row;

/* A view of a trace, which owns nothing. */
typedef struct {
    const char *names; /* of the plugins' values: name_count × TRACE_NAME_SIZE bytes */
    size_t name_count;
    const void *rows;
    size_t bytes;
    const char *inputs;  /* as inputs.h describes them; NULL is none */
    const double *point; /* the last iterate, if it was kept */
    size_t point_count;  /* 0 if it was not */
    const void *kept;    /* snapshots of iterations, as snapshots.h packs them */
    size_t kept_bytes;
    const char *keeping; /* those asked for, as keeping.h has them; NULL from a recorder */
} trace_view;

/* The row after `row` (the first, after NULL), or NULL at the end. */
const trace_row *trace_next(const trace_view *trace, const trace_row *row);

/* A row's value in a column that is not standard, such as "true_f"; NaN if it has none. */
double trace_value(const trace_view *trace, const trace_row *row, const char *name);

typedef struct trace_recorder trace_recorder;

/* Returns NULL on failure. */
trace_recorder *recorder_create(secant_error *error);
void recorder_destroy(trace_recorder *recorder);

/* Past 3.75 GiB with the kept iterations, each row replaces the last. */
void recorder_append(trace_recorder *recorder, const trace_row *row, const char *const *names,
                     const double *values);

/* The first `unchanged` bytes are those of the last call. False if there is no room. */
bool recorder_set_inputs(trace_recorder *recorder, const char *inputs, size_t unchanged);

/* Call it after the last row. False if there is no room. */
bool recorder_set_point(trace_recorder *recorder, size_t n, const double *x);

/* A secant_observer whose user pointer is the recorder. */
bool recorder_observe(const secant_iteration *iteration, void *recorder);

/* Likewise a secant_keeper. It cancels a run whose snapshot has no room. */
bool recorder_keep(const secant_snapshot *snapshot, void *recorder);

/* Likewise a task's heartbeat, and how often that has been called. */
void recorder_heartbeat(double seconds, void *recorder);
size_t recorder_heartbeats(const trace_recorder *recorder);

/* Call it after such a run: if it was cancelled so, it becomes an error that says why. */
void recorder_explain(const trace_recorder *recorder, secant_result *result);

/* Valid until the recorder changes. */
trace_view recorder_trace(const trace_recorder *recorder);

/* Those of the last row, which another process may be writing; NaN if there is none. */
double recorder_seconds(const trace_recorder *recorder);

void recorder_clear(trace_recorder *recorder);

#endif
