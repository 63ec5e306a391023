/* What a rule for pairs fills in, and how to tell what it has changed. */
#ifndef SECANT_SOLVER_REVISION_H
#define SECANT_SOLVER_REVISION_H

#include "support/arena.h"

#include <secant/plugin.h>

typedef struct {
    secant_revision view; /* first, so that a pointer to it is a pointer to this */
    size_t count;         /* of the pairs that the rule sees */
    /* By column of [S Y]: its new coefficients in V, or NULL. They lie in `room`. */
    const double **rows;
    double *room;
    bool rewrites, rewrites_missing_column;
} revision;

/* For up to that many pairs. Check memory->failed afterwards. */
revision revision_create(arena *memory, size_t pairs);

/* Makes it say that nothing changes. After a rule that combined nothing and dropped no older pair,
 * the arrays are still right, and `weights` may be NULL. */
void revision_blank(revision *self, size_t count, const double *weights, bool refused);

/* Whether it changes the newest s or y; and the weight or the presence of an older pair. */
bool revision_combines(const revision *self);
bool revision_reweights_older(const revision *self, const double *weights);

bool revision_is_finite(const revision *self);

#endif
