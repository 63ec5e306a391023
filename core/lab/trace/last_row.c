#include "trace/last_row.h"

#include <math.h>
#include <string.h>

static double value_of(const secant_iteration *row, const char *name) {
    for (size_t i = 0; i < row->value_count; i++) {
        if (strncmp(row->value_names[i], name, TRACE_NAME_SIZE) == 0) {
            return row->values[i];
        }
    }
    return NAN;
}

static int64_t count_of(const secant_iteration *row, const char *name, int64_t otherwise) {
    const double count = value_of(row, name);
    return fabs(count) < 0x1p63 ? (int64_t)count : otherwise;
}

double last_row_observed(const secant_iteration *row, secant_result *result) {
    result->iterations = row->iteration;
    result->evaluations = row->evaluations;
    result->values = count_of(row, "counted_values", row->evaluations);
    result->gradients = count_of(row, "counted_gradients", row->evaluations);
    result->products = count_of(row, "counted_products", 0);
    result->solves = count_of(row, "counted_solves", 0);
    result->jacobians = count_of(row, "counted_jacobians", 0);
    result->f = row->f;
    result->gnorm = row->gnorm;
    return value_of(row, "true_f");
}

double last_row_of_trace(const trace_view *trace, secant_result *result) {
    const trace_row *last = NULL;
    for (const trace_row *row = NULL; (row = trace_next(trace, row));) {
        last = row;
    }
    if (!last) {
        return NAN;
    }
    const char *names[SECANT_MAX_TRACE_VALUES];
    for (size_t i = 0; i < last->value_count; i++) {
        names[i] = trace->names + i * TRACE_NAME_SIZE;
    }
    const secant_iteration row = {.iteration = last->iteration,
                                  .evaluations = last->evaluations,
                                  .f = last->f,
                                  .gnorm = last->gnorm,
                                  .value_count = last->value_count,
                                  .value_names = names,
                                  .values = (const double *)(last + 1)};
    return last_row_observed(&row, result);
}
