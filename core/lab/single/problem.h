/* One problem, opened at a point. */
#ifndef SECANT_SINGLE_PROBLEM_H
#define SECANT_SINGLE_PROBLEM_H

#include <secant/registry.h>

typedef struct {
    secant_context *context;
    double *x; /* the given point, or else the start point, moved into the box */
} open_problem;

/* `point` is a file's path, or NULL. Call problem_close after a failure too. */
secant_code problem_open(open_problem *problem, secant_registry *registry,
                         const secant_request *request, const char *point, secant_error *error);
void problem_close(open_problem *problem);

/* n zeros for the caller to free, or NULL on failure. */
double *problem_vector(const secant_context *context, secant_error *error);

/* SECANT_FAILED, with the plugin's message, if the plugin has failed. */
secant_code problem_failure(const secant_context *context, secant_error *error);

#endif
