/* One results file, open for reading. */
#ifndef SECANT_ANALYSIS_SOURCE_H
#define SECANT_ANALYSIS_SOURCE_H

#include "analysis/results/frame.h"

#include <jansson.h>
#include <math.h>

typedef struct {
    const char *path;
    hid_t file;
    json_t *attributes; /* of the root, each as text */
    data_frame runs;
} result_source;

/* `path` is a results file, or a folder that holds results.h5. Close the source even on failure. */
secant_code source_open(const char *path, memory_pool *pool, result_source *source,
                        secant_error *error);
void source_close(result_source *source);

/* A run that has no trace in the file gives no rows. */
secant_code source_trace(const result_source *source, const char *id, memory_pool *pool,
                         data_frame *trace, secant_error *error);

typedef struct {
    double f, gnorm, true_f; /* NaN if the trace does not give them */
} start_values;

/* From the trace of the run in that row of /runs. */
start_values source_start_values(const result_source *source, size_t row);

/* A cell of /runs; "" or NaN if there is none of that type. */
static inline const char *source_text(const result_source *source, const char *column, size_t row) {
    return frame_text(frame_find(&source->runs, column), row);
}

static inline double source_number(const result_source *source, const char *column, size_t row) {
    return frame_number(frame_find(&source->runs, column), row);
}

/* The first release recorded no problem_id, start_id or refused values. */
static inline bool source_run_is_old(const result_source *source, size_t row) {
    return !*source_text(source, "problem_id", row);
}

static inline double source_replicate(const result_source *source, size_t row) {
    return fmax(source_number(source, "replicate", row), 0);
}

/* What a row calls its problem: the name, the parameters, n and the transform. The second leaves
 * the transform out. The caller frees them. */
char *source_problem_key(const result_source *source, size_t row);
char *source_original_key(const result_source *source, size_t row);

/* Whether a column of /runs is one of the method's settings. */
bool source_is_setting(const char *column);

#endif
