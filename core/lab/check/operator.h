/* Holds the operations of a preconditioner to those of one symmetric positive definite M. */
#ifndef SECANT_CHECK_OPERATOR_H
#define SECANT_CHECK_OPERATOR_H

#include "check/examiner.h"

typedef struct {
    size_t n;
    int operations;
    const bool *binding; /* or NULL */
    /* Returns false if the plugin has failed. */
    bool (*apply)(void *user, secant_operation operation, const double *v, double *out);
    void *user;
} checked_operator;

void examine_operator(examiner *exam, const checked_operator *subject);

/* offer.c: what the problem gives as M at x, if anything. */
void examine_offer(examiner *exam, const double *x);

/* offer.c: a Lua problem leaves alone a field that it cannot take for its M. */
void examine_unused_fields(examiner *exam);

#endif
