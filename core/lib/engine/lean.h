/* The passes of a lean store, in their order. With R the sᵢᵀyⱼ in which sᵢ is not newer than yⱼ,
 * the two-loop recursion needs only R and Sᵀg, and neither depends on D. So D can change at every
 * step, and an iteration still reads S twice and Y once. */
#ifndef SECANT_ENGINE_LEAN_H
#define SECANT_ENGINE_LEAN_H

#include "engine/store.h"

/* Makes r. The newest pair is first combined, if that is due, and D changed by the piece, if there
 * is one. Returns as store_rewrite_metric does. */
bool lean_precondition(pair_store *store, const double *alpha, secant_piece piece, void *user,
                       double *sum);

/* Makes s = of_r·r + S·of_s, whose norm is near `size`, and x_trial. Returns sᵀs. */
double lean_step(pair_store *store, double of_r, const double *of_s, double size);

/* Cuts s back to a share of it, given its gᵀs, and then gives what store_step does. */
trial_products lean_finish_step(pair_store *store, double share, double whole_slope);

/* In place of store_step and store_measure. */
trial_products lean_any_step(pair_store *store, const double *coefficients);
void lean_measure(pair_store *store, trial_products *trial);

#endif
