/* The stored pairs, newest first, and a cache of their inner products with each other and with g.
 *
 * A product is measured when something reads it, and is kept while it is valid. What was read in
 * one iteration is measured in the next within the passes that are made anyway, as far as they can.
 * Each y has a weight, which the model applies, so that scaling it takes no pass. */
#ifndef SECANT_HISTORY_HISTORY_H
#define SECANT_HISTORY_HISTORY_H

#include "space/preconditioner.h"
#include "space/span.h"

typedef struct history history;

/* f and gᵀs at both ends of a step. */
typedef struct {
    double f, f_new, slope, slope_new;
} step_ends;

/* Both fail only for want of memory. The second reserves the space's span, and ends with a
 * reduction. Call it last, so that no rank can fail between that and the first evaluation. */
history *history_create(arena *memory, space *in, size_t pairs);
bool history_start(history *self, span_plan plan);

size_t history_count(const history *self);
const double *history_weights(const history *self); /* by age */
step_ends history_ends(const history *self, size_t age);

/* Products. */

/* The pairs as that plugin reads them: without the weights for a rule, and with them for the rest.
 * `squares` is for one that declares `lean`: the newest pairs whose yᵀy it was promised. The view
 * lasts until the next call of a function here. */
const secant_pairs *history_show(history *self, const secant_context *reader, size_t squares);

/* Without its weight. */
typedef struct {
    double ss, sy, yy;
} pair_products;

/* An older pair's are current only just after history_rewrite. */
pair_products history_pair(const history *self, size_t age);
static inline pair_products history_newest(const history *self) { return history_pair(self, 0); }
double history_gg(history *self);

/* With the weights, as the cache has them. The passes must be keeping them all. */
const secant_pairs *history_all_products(history *self);

/* Every product over the variables that are free, to the last digit and with the weights. */
typedef struct {
    size_t free_count;
    secant_pairs pairs;
    const double *with_s; /* at a trial point: the products of V's columns, then s, with s */
    double *rows;         /* the history's own */
} subspace;

/* At the iterate. It also gives the products over all variables. A subspace lasts until the next.
 */
subspace *history_subspace(history *self, const secant_pairs **whole);
subspace *history_subspace_of_trial(history *self);

/* Replaces that subspace's g by g + [S Y]·coefficients. */
void subspace_shift_gradient(subspace *on, const double *coefficients);

/* Steps, whose coefficients are those of V with the weights. */

/* As space_step, space_step_again and space_step_from_columns. */
void history_step(history *self, const double *coefficients);
void history_step_again(history *self, const double *coefficients);
step_sums history_step_whole(history *self, const double *coefficients);

/* For a trial with bounds, before it is evaluated: [S Y]ᵀs. For one with all products, after that
 * and until it ends: yᵀV·coefficients. */
void history_products_with_step(const history *self, double *products);
double history_product_with_y(const history *self, const double *coefficients);

/* The two-loop recursion. */

/* Whether this iteration's passes are those of the recursion. */
bool history_runs_two_loop(const history *self);

/* Says whether the recursion would have served this iteration's step. If not, step after step, the
 * passes turn to keeping all products current; and likewise back. */
void history_note_need(history *self, bool two_loop_serves);

/* Asks for r = D⁻¹(g − Yα), which is made by history_finish_update at the latest. */
void history_request_residual(history *self, const double *alpha);

/* Writes Yᵀr, and returns (g − Yα)ᵀr. */
double history_residual(history *self, double *yr);

/* Changes. */

/* Makes the evaluated trial's pair the newest, once the trial has ended. Drop a pair before the
 * next step if there is now one more than the memory. */
void history_push(history *self, step_ends ends);
void history_drop(history *self, size_t age);
void history_drop_all(history *self);
void history_set_weight(history *self, size_t age, double weight);

/* Replaces the newest pair by two combinations of V's columns, which leave the weights out. With
 * `confine`, y is then cleared in the variables that were fixed during its step. */
void history_combine(history *self, const double *of_s, const double *of_y, bool confine);

/* As space_rewrite_pairs, and `confine` as above. */
void history_rewrite(history *self, const double *const *rows, bool confine);

/* As history_push, for the first pair that a plugin's request has set aside. */
void history_push_request(history *self, step_ends ends);

/* Call it when the pairs or the binding variables have changed. It may take those variables out of
 * the pairs, and returns false if that has cost the newest one. Or it may drop the oldest. */
bool history_follow_bounds(history *self, bool after_trial);

/* Call it after space_follow_preconditioner. `all` says that no product is as it was. */
void history_follow_preconditioner(history *self, bool all);

/* Whether the pairs are known to be 0 in every binding variable; and whether they may now be made
 * so. */
bool history_pairs_are_free(const history *self);
bool history_clears_binding(const history *self);

/* After each trial, the first says that the pairs are final. The second follows the first loop and
 * any change of the metric, and makes the products ready for the next step. */
void history_close_pairs(history *self, bool has_new_pair);
void history_finish_update(history *self);

/* Whether every product that the coverage promises is current, as it should then be. */
bool history_keeps_its_coverage(const history *self);

/* Saved states. */

/* Adds a pair as the oldest. Its products come from the second function, or are measured by the
 * third. */
void history_append(history *self, const double *s, const double *y, double weight, step_ends ends);
void history_carry_products(history *self, named_fields *fields);
void history_measure_all(history *self);

/* What it has learned of the plugins' needs. Restore it before the pairs. */
void history_carry_forecast(history *self, named_fields *fields);

#endif
