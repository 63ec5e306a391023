#include "stopping/conjugate.h"

#include "linalg/small.h"
#include "stopping/difference.h"
#include "stopping/noise.h"

#include <string.h>

enum { MOST_TRIES = 16, MOST_IMPURE = 3 };
/* Rough directions cost evaluations for each later one, so the whole has a limit: this many, and so
 * many for each variable. */
enum { BUDGET = 200, BUDGET_A_VARIABLE = 20 };

/* A probe must raise f by this many times its error, or by the second where that error is large. It
 * aims at AIM times the least rise. */
static const double CLEAR_RISE = 1e4, NOISY_RISE = 30, AIM = 30;
/* Of the run's height: a rise over which f may be too far from a quadratic for conjugation. */
static const double HUGE_RISE = 1e-6;
/* Of the curvature that conjugation removes, this much may be left by errors. */
static const double PURITY = 1e-8;
/* Of a mixed second derivative: a curvature that counts as none. */
static const double NO_CURVATURE = 1e-12;
/* A probe moves its own variable by at least this many roundings. */
static const double ROUNDINGS = 100;
/* Of its size: the move of a variable along a direction that is all but flat. */
static const double TRADED = 0.03;
/* The factors by which one try may change its length: at all, and beyond the variables' sizes. */
static const double MOST_CHANGE = 1e4, CAUTIOUS_GROWTH = 100;
/* For may_hide_slope: by how much a variable is smaller than one that moves with it, or than any;
 * and how many times the largest size, or 1, the probe may then go. */
static const double UNEVEN_MOVED = 1e3, UNEVEN = 1e9, FURTHEST = 1e12;

static double least_rise(const conjugate_basis *basis) {
    const double error = basis_error(basis);
    const double height = fmax(basis->height, basis->stiffness);
    return error * fmax(fmin(cbrt(height / error), CLEAR_RISE), NOISY_RISE);
}

static void scale(size_t n, double *v, double factor) {
    for (size_t i = 0; i < n; i++) {
        v[i] *= factor;
    }
}

/* The largest move of a variable, over its size. */
static double reach_of(const conjugate_basis *basis, const double *s) {
    double reach = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        reach = larger_of(reach, fabs(s[i]) / basis->safe[i]);
    }
    return reach;
}

/* The axis of variable j, less its parts along the directions so far. */
static void start_from_axis(const conjugate_basis *basis, size_t j, double *s) {
    const size_t n = basis->bounds.n;
    memset(s, 0, n * sizeof *s);
    s[j] = 1;
    for (const conjugate_direction *other = basis->directions;
         other < basis->directions + basis->count; other++) {
        small_add(n, s, other->is_rough ? 0 : -other->y[j] / other->curvature, other->s);
    }
    scale(n, s, cbrt(noise_epsilon(basis->run)) / reach_of(basis, s));
}

/* Turns s downhill, unless the box is in the way. Returns false if there is no room. */
static bool fit_in_box(const conjugate_basis *basis, double *s) {
    const double downhill = basis_slope(basis, basis->g, s) > 0 ? -1 : 1;
    const double ahead = fmin(basis_room(basis, s, downhill), 1);
    const double behind = fmin(basis_room(basis, s, -downhill), 1);
    scale(basis->bounds.n, s, ahead >= behind ? downhill * ahead : -downhill * behind);
    return ahead > 0 || behind > 0;
}

/* Differences see no slope where a probe is too short for f to feel. That is to be feared if it
 * moves a variable that is far smaller than others, whose terms may cancel far beyond their sizes.
 */
static bool may_hide_slope(const conjugate_basis *basis, const double *s) {
    double least = INFINITY;
    double greatest = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        least = s[i] != 0 ? smaller_of(least, basis->size[i]) : least;
        greatest = larger_of(greatest, basis->size[i] / (s[i] != 0 ? UNEVEN_MOVED : UNEVEN));
    }
    return basis->run->task.differenced && greatest > least;
}

/* Users' objectives can overflow far from x. So a probe goes beyond the variables' sizes only
 * slowly, or as far as its slope promises a fall. One that has not changed g at all was lost in
 * rounding. */
static double most_growth(const conjugate_basis *basis, const conjugate_direction *d) {
    const double move = largest_magnitude(basis->bounds.n, d->s);
    const double largest = largest_magnitude(basis->bounds.n, basis->safe);
    const double cautious = may_hide_slope(basis, d->s)
                                ? fmin(FURTHEST * fmax(largest, 1) / move, MOST_CHANGE)
                                : fmin(d->curvature != 0 ? largest / move : 0, CAUTIOUS_GROWTH);
    const double to_own_size = fmin(1 / reach_of(basis, d->s), MOST_CHANGE);
    const double if_lost = fmin(fmax(AIM * least_rise(basis) / fabs(d->slope), MOST_CHANGE),
                                pow(noise_epsilon(basis->run), -2.0 / 3));
    const double to_minimiser = fmin(fabs(d->slope / d->curvature), MOST_CHANGE);
    const double by_slope = d->slope == 0 ? 0 : d->curvature == 0 ? if_lost : to_minimiser;
    return fmax(fmax(to_own_size, cautious), by_slope);
}

typedef enum { TRY_AGAIN, TRY_MEASURED, TRY_FLAT, TRY_LOST, TRY_ENDED } try_outcome;

/* For the length at which a direction is measured. */
typedef struct {
    difference last;
    double most_reach;
    int impure; /* tries in a row in which conjugation removed much of the curvature */
} search;

static try_outcome try_again(const conjugate_basis *basis, conjugate_direction *d, double factor) {
    scale(basis->bounds.n, d->s, factor);
    return TRY_AGAIN;
}

/* The probe went beyond where f is near a quadratic, so no later one is longer than this one. */
static try_outcome retreat(const conjugate_basis *basis, conjugate_direction *d, search *found,
                           double factor) {
    memcpy(d->s, basis->probed, basis->bounds.n * sizeof(double));
    found->most_reach = factor * reach_of(basis, d->s);
    found->impure = 0;
    return try_again(basis, d, factor);
}

static try_outcome judge_try(const conjugate_basis *basis, conjugate_direction *d, search *found) {
    const double least = least_rise(basis);
    const double rise = fabs(d->curvature);
    const double to_aim = sqrt(AIM * least / fmax(rise, PURITY * found->last.removed));
    const double room = fmax(basis_room(basis, d->s, 1), basis_room(basis, d->s, -1));
    const double growth = fmin(fmin(to_aim, most_growth(basis, d)),
                               fmin(room, found->most_reach / reach_of(basis, d->s)));
    const bool is_far = rise + found->last.removed > AIM * AIM * least;
    found->impure =
        found->last.removed > (rise > least / 4 ? rise / 8 : least) ? found->impure + 1 : 0;
    if (is_far && (!found->last.fits || found->impure > MOST_IMPURE)) {
        const double to_near = sqrt(AIM * least / (rise + found->last.removed));
        return retreat(basis, d, found, fmin(fmax(sqrt(to_near), 1 / MOST_CHANGE), 0.1));
    }
    if (found->impure > 0) {
        return found->impure > MOST_IMPURE ? TRY_FLAT : try_again(basis, d, growth);
    }
    const bool is_huge = is_far && rise > HUGE_RISE * basis->height;
    if (is_huge || (rise < least && growth > 2)) {
        return try_again(basis, d, growth);
    }
    /* A pivot that is mostly error would spoil every later direction. */
    const bool is_clear = d->curvature > NOISY_RISE * fmax(basis_error(basis), found->last.removed);
    return rise > least / 4 + 8 * found->last.removed || is_clear ? TRY_MEASURED : TRY_FLAT;
}

/* A direction with no curvature, along which the slope of a later variable changes, is half of a
 * saddle point, as x is of x·y. This adds that variable, if there is one. */
static bool add_partner(const conjugate_basis *basis, conjugate_direction *d, size_t j) {
    const double reach = fmin(reach_of(basis, d->s), 1);
    const double least = fmax(least_rise(basis), fabs(d->curvature) / NO_CURVATURE);
    for (size_t k = j + 1; k < basis->bounds.n; k++) {
        const double move = reach * basis->safe[k];
        if (d->s[k] == 0 && fabs(d->y[k]) * move > least &&
            box_room(&basis->bounds, k, basis->x[k]) > 0) {
            d->s[k] = -copysign(move, d->y[k]);
            return true;
        }
    }
    return false;
}

static try_outcome try_direction(conjugate_basis *basis, conjugate_direction *d, size_t j,
                                 search *found) {
    const size_t n = basis->bounds.n;
    const double least_move = ROUNDINGS * noise_epsilon(basis->run) * fabs(basis->x[j]);
    scale(n, d->s, fmax(least_move / fabs(d->s[j]), 1));
    if (d->s[j] == 0 || !isfinite(small_dot(n, d->s, d->s)) || !fit_in_box(basis, d->s)) {
        return TRY_LOST;
    }
    found->last.by_values = basis->run->task.differenced && found->impure > 1;
    if (!difference_take(basis, d, &found->last)) {
        return TRY_ENDED;
    }
    if (!isfinite(found->last.f)) {
        return retreat(basis, d, found, 1 / CAUTIOUS_GROWTH);
    }
    const bool is_level = found->last.fits && !d->is_rough &&
                          fabs(d->curvature) + found->last.removed < least_rise(basis);
    return is_level && add_partner(basis, d, j) ? TRY_AGAIN : judge_try(basis, d, found);
}

/* Shortens the way back, which is a combination of the flat directions, by one more. */
static void note_flat(conjugate_basis *basis, const double *s) {
    double along = 0;
    double square = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        along += s[i] / basis->size[i] * (basis->x[i] + basis->way_back[i]) / basis->size[i];
        square += s[i] / basis->size[i] * s[i] / basis->size[i];
    }
    if (isfinite(along / square)) {
        small_add(basis->bounds.n, basis->way_back, -along / square, s);
    }
}

/* Variables that are dependent but for rounding would be followed to where that is all of f. */
static bool is_rounding(const conjugate_basis *basis, const conjugate_direction *d) {
    return fmax(fabs(d->slope), fabs(d->curvature)) < 4 * basis_error_of_move(basis, d->s);
}

/* Several variables trade much of their sizes for next to no change in f, as the amplitudes of two
 * terms do that have nearly merged. */
static bool is_all_but_flat(const conjugate_basis *basis, const conjugate_direction *d) {
    size_t traded = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        traded += fabs(d->s[i]) > TRADED * basis->size[i];
    }
    return traded > 1 && fmax(fabs(d->slope), fabs(d->curvature)) < AIM * AIM * least_rise(basis);
}

/* H is the sum of yyᵀ/sᵀy over conjugate directions. */
static void add_to_diagonal(conjugate_basis *basis, const conjugate_direction *d) {
    for (size_t i = 0; i < basis->bounds.n; i++) {
        basis->diagonal[i] += d->y[i] / fabs(d->curvature) * d->y[i];
    }
}

/* A variable at a bound has a direction only if f falls inwards along it. */
static bool add_direction(conjugate_basis *basis, size_t j) {
    conjugate_direction *d = &basis->directions[basis->count];
    start_from_axis(basis, j, d->s);
    const double slope = basis_slope(basis, basis->g, d->s);
    if (basis->is_flat[j] || !isfinite(slope) ||
        box_room_downhill(&basis->bounds, j, basis->x[j], slope) <= 0) {
        return true;
    }
    search found = {.most_reach = INFINITY};
    try_outcome outcome = TRY_AGAIN;
    for (int tries = 0; outcome == TRY_AGAIN && tries < MOST_TRIES; tries++) {
        outcome = try_direction(basis, d, j, &found);
    }
    outcome = outcome == TRY_MEASURED && is_rounding(basis, d) ? TRY_FLAT : outcome;
    const bool is_weak = outcome == TRY_MEASURED && is_all_but_flat(basis, d);
    if ((outcome == TRY_FLAT || is_weak) && !basis->is_blurred) {
        note_flat(basis, d->s);
        basis->is_flat[j] = true;
        basis->is_blurred = is_weak;
    }
    if (outcome == TRY_MEASURED && !d->is_rough) {
        add_to_diagonal(basis, d);
    }
    if (outcome == TRY_MEASURED && fabs(d->s[j]) > basis->safe[j]) {
        basis->safe[j] = CAUTIOUS_GROWTH * fabs(d->s[j]);
    }
    basis->is_smooth &= found.last.fits;
    basis->has_flat |= outcome == TRY_FLAT;
    basis->count += outcome == TRY_MEASURED;
    basis->is_complete &= outcome == TRY_MEASURED || outcome == TRY_FLAT;
    return outcome != TRY_ENDED;
}

/* The variables at bounds come last, so that the others' directions leave them there. */
bool conjugate_measure(conjugate_basis *basis) {
    const size_t n = basis->bounds.n;
    const int64_t *evaluations = &basis->run->result->evaluations;
    const int64_t limit = *evaluations + BUDGET + BUDGET_A_VARIABLE * (int64_t)n;
    basis->count = 0;
    basis->is_complete = basis->is_smooth = true;
    basis->has_flat = basis->is_blurred = false;
    memcpy(basis->safe, basis->size, n * sizeof(double));
    memset(basis->way_back, 0, n * sizeof(double));
    memset(basis->diagonal, 0, n * sizeof(double));
    for (int at_bound = 0; at_bound <= 1; at_bound++) {
        for (size_t j = 0; j < n && *evaluations < limit; j++) {
            const bool is_due = (box_room(&basis->bounds, j, basis->x[j]) <= 0) == at_bound;
            if (is_due && !add_direction(basis, j)) {
                return false;
            }
        }
    }
    basis->is_complete &= *evaluations < limit;
    return true;
}
