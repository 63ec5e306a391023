/* Answers the plugins' requests for f, g and products with the Hessian: see secant/requests.h. */
#ifndef SECANT_SOLVER_REQUESTS_H
#define SECANT_SOLVER_REQUESTS_H

#include "model/model.h"

typedef struct requests requests;

/* It becomes the run's oracle. `trial` is the one that the rules are shown. Returns NULL for want
 * of memory. */
requests *requests_create(arena *memory, run_state *run, history *pairs, model *of,
                          const secant_trial *trial);

/* Comes before each rule for pairs. */
void requests_begin_rule(requests *self, bool accepted);

/* The pairs that the rule has stored, from the first on. `ends` lasts until the next request. */
size_t requests_stored(const requests *self, const step_ends **ends);

#endif
