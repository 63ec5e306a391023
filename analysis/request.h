/* Results files, with what their config and the command line ask of them. */
#ifndef SECANT_ANALYSIS_REQUEST_H
#define SECANT_ANALYSIS_REQUEST_H

#include "analysis/compare/comparison.h"

typedef struct {
    result_study *study; /* with what the options filter out marked as hidden */
    json_t *report;      /* the config's `report` table, overridden by the options */
    json_t *options;     /* as the command line gave them; may be NULL */
    bool declared;       /* whether the config had such a table */
} analysis_request;

/* `options` holds keys of a `report` table, or is NULL. Close the request even on failure. */
secant_code request_open(const char *const *paths, size_t count, json_t *options, bool compares,
                         analysis_request *request, secant_error *error);
void request_close(analysis_request *request);

/* The comparison for a figure or table, which may be NULL for the report as a whole. */
comparison *request_compare(const analysis_request *request, json_t *item, memory_pool *pool,
                            secant_error *error);

/* The runs that pass the filters and whose ids start with `id`, as study_run pointers. */
GArray *request_runs(const analysis_request *request, const char *id, memory_pool *pool);

/* Puts the item at equal f if some run has a true f, since a stopping test then saw noise. */
void request_heed_noise(const analysis_request *request, json_t *item);

#endif
