#include "single/problem.h"

#include "single/point.h"
#include "support/box.h"
#include "support/error.h"

#include <stdio.h>
#include <stdlib.h>

double *problem_vector(const secant_context *context, secant_error *error) {
    double *vector = calloc(context->n, sizeof *vector);
    if (!vector) {
        error_set(error, SECANT_NO_MEMORY, "not enough memory for n = %zu", context->n);
    }
    return vector;
}

secant_code problem_failure(const secant_context *context, secant_error *error) {
    const char *failure = secant_context_failure(context);
    return failure ? error_set(error, SECANT_FAILED, "%s", failure) : SECANT_OK;
}

secant_code problem_open(open_problem *problem, secant_registry *registry,
                         const secant_request *request, const char *point, secant_error *error) {
    secant_context *context = secant_context_create(registry, request, error);
    *problem = (open_problem){context, context ? problem_vector(context, error) : NULL};
    if (!context || !problem->x) {
        return error->code;
    }
    if (!point) {
        context->plugin->start(context, problem->x);
    } else if (point_read(point, context->n, problem->x, error)) {
        return error->code;
    }
    const box bounds = box_of(context);
    const size_t moved = box_project(&bounds, problem->x, problem->x);
    if (point && moved > 0) {
        fprintf(stderr,
                "secant: %s: %zu of its entries lay outside the box, and were moved to their "
                "bounds\n",
                point, moved);
    }
    return problem_failure(context, error);
}

void problem_close(open_problem *problem) {
    free(problem->x);
    secant_context_destroy(problem->context);
}
