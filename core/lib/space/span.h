/* The columns of V = [S Y g], with the newest pair first, and the passes over them. Every step lies
 * in their span, and is given by its coefficients. A pass writes the products that it measures into
 * the history's cache, and marks those that it makes stale.
 *
 * With a metric D, products are those of the variables D^½x. With bounds, V's g is 0 in the binding
 * variables, which are at a bound that g pushes them against, and steps leave those fixed. */
#ifndef SECANT_SPACE_SPAN_H
#define SECANT_SPACE_SPAN_H

#include "linalg/gram.h"
#include "space/space.h"
#include "state/named.h"

/* What the passes of an iteration keep current. For the two-loop recursion that is Sᵀg, each sᵢᵀyⱼ
 * in which sᵢ is not the newer, and the newest pair's squares. After a trial it also includes every
 * product of the two newest pairs. */
typedef enum { COVER_TWO_LOOP, COVER_ALL } coverage;

typedef struct {
    size_t pairs;
    int threads;
    bool has_metric;
    double single_from;  /* the key of that name */
    coverage least;      /* that will be asked for */
    bool clears_binding; /* whether variables may leave the pairs as they become binding */
    size_t whole_pairs;  /* these two are the keys of those names */
    double clear_share;
} span_plan;

/* There are pairs + 1 slots: the spare one takes the trial pair, so that nothing is lost if that is
 * turned down. The cache has room for the s of each slot, their y, g and the trial's g. */
static inline size_t span_vectors(size_t pairs) { return 2 * (pairs + 1) + 2; }

/* Returns false for want of memory. It starts with the least coverage. */
bool space_reserve_span(space *self, const span_plan *plan, gram_cache *gram);

/* After a change to COVER_ALL, call space_measure_all. */
void space_set_coverage(space *self, coverage wanted);

/* Takes the slots of `count` pairs by age, and then the spare one if there is one. */
void space_arrange(space *self, size_t count, const size_t *slots);

/* The cache's vector for each column of V, and then for the trial s and y. The array lasts as long
 * as the space. */
const size_t *space_columns(const space *self);

/* Trials. */

typedef struct {
    double ss, slope;  /* sᵀs and gᵀs */
    bool leaves_span;  /* s may differ from the combination that was asked for */
    size_t stopped;    /* variables that the last move ran into their bounds */
    size_t free_count; /* those that can still move */
    double cut_off;    /* the square of what the last move's bounds took off the step */
    /* These come with the evaluation. */
    double sy, yy, slope_new;
    double absolute_sy, plain_ss, plain_yy; /* with a metric: Σ|sᵢyᵢ|, Σsᵢ² and Σyᵢ² */
    bool is_finite;                         /* the new gradient */
} trial_products;

/* It lasts as long as the space. */
const trial_products *space_trial(const space *self);

/* ‖g‖ at the evaluated trial point, as it will be reported if that becomes the iterate. */
double space_trial_gnorm(const space *self);

/* Makes the trial point P(x + V·coefficients) the candidate. With the second, the variables that
 * bounds have stopped in this step stay there. */
void space_step(space *self, const double *coefficients);
void space_step_again(space *self, const double *coefficients);

/* The step to P(x − t·D⁻¹g), where t may be ∞. The first measures it. The second makes it the
 * trial's, given its length, which is finite. */
secant_path_step space_survey_path(space *self, double t);
void space_step_along_path(space *self, double t, double length);

/* Measures Vᵀs for that step, before it is evaluated. */
void space_measure_step(space *self);

/* Whether the trial point differs from the iterate by more than rounding. */
bool space_trial_changes_x(const space *self);

/* Ends a trial. An accepted one's point becomes the iterate. */
void space_end_trial(space *self, bool accepted);

/* Makes the probe that was last evaluated the iterate. There must be no pairs, and g's products
 * must then be measured. */
void space_adopt_probe(space *self);

/* The two-loop recursion, which needs COVER_TWO_LOOP, and pairs that are free. */

/* Asks for r = D⁻¹q, where q = g + Y·of_y, and for yᵀy of that many of the newest pairs. The pass
 * waits for a change of the metric to join it, or else for space_form_residual. */
void space_request_residual(space *self, const double *of_y, size_t squares);

typedef struct {
    const double *yr; /* Yᵀr */
    double qr;
} residual_products;

residual_products space_form_residual(space *self);

typedef struct {
    double ss, slope; /* sᵀs and gᵀs */
} step_sums;

/* Makes the step p = of_r·r + S·of_s, whose norm is near `size`, and returns pᵀp. The second makes
 * p = V·coefficients, and needs COVER_ALL. */
double space_step_from_residual(space *self, double of_r, const double *of_s, double size);
step_sums space_step_from_columns(space *self, const double *coefficients);

/* Makes P(x + fraction·p) the candidate, given gᵀp. With bounds it may be called again. */
void space_take_fraction(space *self, double fraction, double whole_slope);

/* Products on request. */

/* Adds to those that space_measure_wanted measures, in one pass as far as they fit. */
void space_want_product(space *self, size_t column, size_t other);
void space_measure_wanted(space *self);

/* Measures the newest pair's squares as the passes of the recursion do, which is faster. Returns
 * false, and does nothing, without those passes or without a metric. */
bool space_measure_newest_squares(space *self);

/* The relative error of the cached products, where it is above that of double precision; else 0. */
double space_product_error(const space *self);

/* Measures every product afresh, into the cache. */
void space_measure_all(space *self);

/* Products that bypass the cache: a row of 2·count + 2 entries for each column of V, and for the
 * trial s. They last until the next measurement, and the caller may change them. */
typedef struct {
    double *rows;
    size_t free_count; /* the variables that they are summed over */
} gram_matrix;

/* Over the variables that are not binding, and each to the last digit. `rows` is NULL if the cache
 * holds just that. Asking changes no later step. */
gram_matrix space_gram_of_iterate(space *self, bool pairs_are_free);

/* Over those that are still free at the trial point, with the row of s. It follows the first. */
gram_matrix space_gram_of_trial(space *self);

/* Says whether space_gram_of_iterate will be called in the next iteration, or in this one, so that
 * its sums can ride on a reduction that is made anyway. The third says whether they have. */
void space_expect_gram(space *self, bool expected);
void space_expect_gram_now(space *self);
bool space_has_gram(const space *self);

/* Changes to the pairs and the metric. */

/* Replaces the newest pair by two combinations of V's columns. Returns whether their products may
 * be derived from those of their terms. */
bool space_combine_newest(space *self, const double *of_s, const double *of_y);

/* Replaces each column of [S Y] whose row is not NULL by that combination of V's columns, and
 * measures every product. */
void space_rewrite_pairs(space *self, const double *const *rows);

/* Says whether a trial's y is to have the variables that its step leaves fixed. They are 0
 * otherwise. */
void space_widen_y(space *self, bool widens);

/* Clears the newest y in the variables that were fixed during its step. */
void space_confine_newest_y(space *self);

/* Of the variables at the iterate: whether any is binding, and how many are not. */
bool space_has_binding(const space *self);
size_t space_free_count(const space *self);

/* Whether the trial that has just ended has made any variable binding. */
bool space_has_entering(const space *self);

/* Whether the pairs are free: whether they are 0 in every binding variable. */
bool space_pairs_are_free(space *self);

/* The mean over the pairs of the share of sᵀs that lies in the binding variables, or only in those
 * that the last trial has made binding. */
double space_binding_share(space *self, bool only_entering);

/* Makes the pairs free, and returns whether that has changed them. After an accepted trial, only
 * the variables that were not binding before it need be looked at. The products that the coverage
 * promises stay current, but for the newest pair's squares. */
bool space_clear_binding(space *self, bool only_entering);

/* Call it when a new pair has been stored. `needs_all_digits` says whether some plugin relies on
 * the products fitting together to the last digit, as a factorization of them does. Returns whether
 * the pairs have changed their precision. */
bool space_note_new_pair(space *self, bool needs_all_digits);

/* Fills in a scaling's vectors and free_count; with the newest pair, if that is asked for. Unless
 * `in_pieces`, that pair is whole and in double precision. */
void space_show_to_scaling(space *self, secant_scaling *view, bool with_pair, bool in_pieces);

typedef struct {
    double sum;    /* of what the pieces return */
    bool in_range; /* on this rank. If not, the rest describes the first entry that is not */
    size_t index;
    double entry, least, most;
    bool lacks_memory; /* nothing has changed then */
} metric_change;

/* Under COVER_ALL, changes wait until the logarithms of their factors have a larger standard
 * deviation than `spread`, or one is larger in size than `most`. None waits if `spread` is 0. */
typedef struct {
    double spread, most;
} metric_slack;

typedef struct {
    secant_piece piece;
    void *user;
    metric_slack slack;
    bool pairs_are_free;
} metric_request;

/* As secant_scaling's `rewrite`. */
metric_change space_rewrite_metric(space *self, metric_request request);

/* ‖D^½x‖ */
double space_scaled_norm_of_x(space *self);

/* Saved states, whose arrays are this rank's entries as doubles. */

void space_export_column(const space *self, size_t column, double *values);
void space_export_metric(const space *self, double *values);

/* The first does nothing without a metric. The second fills the spare slot. */
void space_import_metric(space *self, const double *values);
void space_import_pair(space *self, const double *s, const double *y);

/* uᵀv, over all ranks. */
double space_dot(space *self, const double *u, const double *v);

/* Saves g and x₀, or makes them and that x the iterate, before the pairs are imported. x₀ reaches
 * the task only with space_restore_start, once nothing can fail. */
void space_carry_iterate(space *self, named_fields *fields, const double *x);
void space_restore_start(space *self);

/* Saves the changes of the metric that wait, or restores them. Returns false for want of memory. */
bool space_carry_next_metric(space *self, named_fields *fields);

/* Saves the precision of the pairs, or restores it once they have their products. */
void space_carry_precision(space *self, named_fields *fields);

#endif
