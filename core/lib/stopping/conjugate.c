#include "stopping/conjugate.h"

#include "linalg/small.h"
#include "stopping/noise.h"
#include "stopping/probe.h"

#include <string.h>

enum { MOST_TRIES = 16, MOST_IMPURE = 2 };

/* A probe must raise f by this many times its error, or by the second where that error is large. It
 * aims at AIM times the least rise. */
static const double CLEAR_RISE = 1e4, NOISY_RISE = 30, AIM = 30;
/* Of the run's height: the error of an f that tends to 0, which also ends the way to a minimiser at
 * infinity; and an error too large to be left to an estimate. */
static const double LEAST_ERROR = 1e-21, LARGE_ERROR = 1e-9;
/* Of the curvature that conjugation removes, this much may be left by errors. */
static const double PURITY = 1e-8;
/* Of the run's height: a rise over which f may be too far from a quadratic for conjugation. */
static const double HUGE_RISE = 1e-6;
/* It moves its own variable by at least this many roundings. */
static const double ROUNDINGS = 100;
/* The factors by which one try may change the length. Beyond the variables' sizes it is the last.
 */
static const double MOST_CHANGE = 1e4, CAUTIOUS_GROWTH = 100;
/* No probe that f does not feel is longer than this many times the largest size, or 1. */
static const double FURTHEST = 1e12;

double conjugate_error(const conjugate_basis *basis) {
    const double epsilon = noise_epsilon(basis->run);
    const double f = fabs(basis->f);
    const double root = noise_is_current(basis->run) ? 0 : sqrt(basis->stiffness);
    const double rounding = epsilon * (f + root * (sqrt(f) + epsilon * root));
    return fmax(fmax(run_noise_band(basis->run), rounding), basis->least_error);
}

static double least_rise(const conjugate_basis *basis) {
    const double error = conjugate_error(basis);
    const double height = fmax(basis->height, basis->stiffness);
    return error * fmax(fmin(cbrt(height / error), CLEAR_RISE), NOISY_RISE);
}

double conjugate_slope(const conjugate_basis *basis, const double *g, const double *s) {
    double slope = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        slope += s[i] != 0 ? g[i] * s[i] : 0;
    }
    return slope;
}

double conjugate_room(const conjugate_basis *basis, const double *s, double sign) {
    double room = INFINITY;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        if (s[i] != 0) {
            const double way = box_room_downhill(&basis->bounds, i, basis->x[i], -sign * s[i]);
            room = smaller_of(room, way / fabs(s[i]));
        }
    }
    return room;
}

bool conjugate_evaluate(conjugate_basis *basis, const double *s, double t, double *f) {
    const size_t n = basis->bounds.n;
    for (size_t i = 0; i < n; i++) {
        basis->point[i] = box_clamp(&basis->bounds, i, basis->x[i] + t * s[i]);
    }
    space_propose_whole(basis->run->space, basis->point);
    if (!probe_evaluate(basis->run, f)) {
        return false;
    }
    space_gather(basis->run->space, WHOLE_PROBE_G, basis->gradient);
    for (size_t i = 0; i < n; i++) {
        const bool is_binding =
            !isnan(basis->gradient[i]) &&
            box_room_downhill(&basis->bounds, i, basis->point[i], basis->gradient[i]) <= 0;
        *f = isfinite(*f) && (isfinite(basis->gradient[i]) || is_binding) ? *f : INFINITY;
    }
    if (*f < basis->lowest_f) {
        basis->lowest_f = *f;
        memcpy(basis->lowest, basis->point, n * sizeof(double));
    }
    return true;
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

/* What one try has shown beside the direction itself. */
typedef struct {
    double f;       /* at x + s */
    double misfit;  /* between the values of f and the slopes, by the trapezoid rule */
    double removed; /* the curvature of the parts that were along earlier directions */
    bool fits;      /* whether that misfit is small */
    double most_reach;
    int impure; /* tries in a row in which that was most of the curvature */
} try_result;

/* Turns s downhill, unless the box is in the way. Returns false if there is no room. */
static bool fit_in_box(const conjugate_basis *basis, double *s) {
    const double downhill = conjugate_slope(basis, basis->g, s) > 0 ? -1 : 1;
    const double ahead = fmin(conjugate_room(basis, s, downhill), 1);
    const double behind = fmin(conjugate_room(basis, s, -downhill), 1);
    scale(basis->bounds.n, s, ahead >= behind ? downhill * ahead : -downhill * behind);
    return ahead > 0 || behind > 0;
}

/* s becomes the step as it was rounded, which in a soft direction is another. */
static bool take_difference(conjugate_basis *basis, conjugate_direction *d, try_result *found) {
    if (!conjugate_evaluate(basis, d->s, 1, &found->f)) {
        return false;
    }
    for (size_t i = 0; i < basis->bounds.n; i++) {
        const double change = basis->gradient[i] - basis->g[i];
        d->s[i] = basis->point[i] - basis->x[i];
        d->y[i] = isfinite(change) ? change : 0;
    }
    memcpy(basis->probed, d->s, basis->bounds.n * sizeof(double));
    d->slope = conjugate_slope(basis, basis->g, d->s);
    d->curvature = small_dot(basis->bounds.n, d->s, d->y);
    found->misfit = fabs(found->f - basis->f - d->slope - d->curvature / 2);
    return true;
}

static bool fits_values(const conjugate_basis *basis, const conjugate_direction *d,
                        const try_result *found) {
    return found->misfit <= 0.1 * fabs(d->curvature) + 4 * conjugate_error(basis);
}

/* A gradient from differences, or with noise, has errors that can exceed its slope along a soft
 * direction. The values of f on both sides then give the slope and the curvature. Simpson's rule
 * tells such errors from the third derivative, and a value halfway tells them from a kink. */
static bool measure_by_values(conjugate_basis *basis, conjugate_direction *d, try_result *found) {
    double behind = INFINITY;
    if (conjugate_room(basis, d->s, -1) >= 1 && !conjugate_evaluate(basis, d->s, -1, &behind)) {
        return false;
    }
    if (!isfinite(behind)) {
        return true;
    }
    const double slope_behind = conjugate_slope(basis, basis->gradient, d->s);
    const double by_slopes = (slope_behind + 5 * d->slope + d->curvature) / 6;
    const double by_values = (found->f - behind) / 2;
    d->curvature = (found->f - basis->f) + (behind - basis->f);
    const double error = conjugate_error(basis);
    d->is_rough = fabs(by_values - by_slopes) > error + sqrt(error) * sqrt(fabs(d->curvature)) / 2;
    if (!d->is_rough) {
        return true;
    }
    double halfway = INFINITY;
    d->slope = by_values;
    const bool goes_on = conjugate_evaluate(basis, d->s, 0.5, &halfway);
    found->misfit = 2 * fabs(halfway - basis->f - d->slope / 2 - d->curvature / 8);
    found->fits = fits_values(basis, d, found);
    return goes_on;
}

/* sᵀHv by the values of f, from whichever side of v has room. It is 0 if neither has. */
static bool product_by_values(conjugate_basis *basis, const conjugate_direction *other,
                              const try_result *found, double *product) {
    const size_t n = basis->bounds.n;
    *product = 0;
    for (int sign = 1; sign >= -1; sign -= 2) {
        double f = INFINITY;
        memcpy(basis->spare, basis->probed, n * sizeof(double));
        small_add(n, basis->spare, sign, other->s);
        if (conjugate_room(basis, basis->spare, 1) >= 1 &&
            !conjugate_evaluate(basis, basis->spare, 1, &f)) {
            return false;
        }
        if (isfinite(f)) {
            *product = sign * (f - found->f - other->curvature / 2) - other->slope;
            break;
        }
    }
    return true;
}

/* Errors in the earlier y leave parts of their directions in s, which the new y shows. */
static bool conjugate_again(conjugate_basis *basis, conjugate_direction *d, try_result *found) {
    const size_t n = basis->bounds.n;
    found->removed = 0;
    for (const conjugate_direction *other = basis->directions;
         other < basis->directions + basis->count; other++) {
        double product = small_dot(n, other->s, d->y);
        if (other->is_rough && !product_by_values(basis, other, found, &product)) {
            return false;
        }
        const double part = other->is_rough && fabs(product) < conjugate_error(basis)
                                ? 0
                                : product / other->curvature;
        small_add(n, d->s, -part, other->s);
        small_add(n, d->y, other->is_rough ? 0 : -part, other->y);
        d->slope -= part * other->slope;
        d->curvature -= part * part * other->curvature;
        found->removed += part * part * fabs(other->curvature);
    }
    return true;
}

/* Users' objectives can overflow far from x. So a probe goes beyond the variables' sizes only
 * slowly, or as far as its slope promises a fall. One that has not changed g at all was lost in
 * rounding. A single variable stays within the largest size; the terms of several may cancel far
 * beyond it, and until then f looks flat. */
static double most_growth(const conjugate_basis *basis, const conjugate_direction *d) {
    const size_t n = basis->bounds.n;
    size_t moved = 0;
    for (size_t i = 0; i < n; i++) {
        moved += d->s[i] != 0;
    }
    const double largest = largest_magnitude(n, basis->safe);
    const double furthest = moved > 1 ? FURTHEST * fmax(largest, 1) : largest * (d->curvature != 0);
    const double cautious = fmin(furthest / largest_magnitude(n, d->s), CAUTIOUS_GROWTH);
    const double to_own_size = fmin(1 / reach_of(basis, d->s), MOST_CHANGE);
    const double if_lost = fmin(fmax(AIM * least_rise(basis) / fabs(d->slope), MOST_CHANGE),
                                pow(noise_epsilon(basis->run), -2.0 / 3));
    const double to_minimiser = fmin(fabs(d->slope / d->curvature), MOST_CHANGE);
    const double by_slope = d->slope == 0 ? 0 : d->curvature == 0 ? if_lost : to_minimiser;
    return fmax(fmax(to_own_size, cautious), by_slope);
}

typedef enum { TRY_AGAIN, TRY_MEASURED, TRY_FLAT, TRY_LOST, TRY_ENDED } try_outcome;

static try_outcome try_again(const conjugate_basis *basis, conjugate_direction *d, double factor) {
    scale(basis->bounds.n, d->s, factor);
    return TRY_AGAIN;
}

/* The probe went beyond where f is near a quadratic, so no later one is longer than this one. */
static try_outcome retreat(const conjugate_basis *basis, conjugate_direction *d, try_result *found,
                           double factor) {
    memcpy(d->s, basis->probed, basis->bounds.n * sizeof(double));
    found->most_reach = factor * reach_of(basis, d->s);
    found->impure = 0;
    return try_again(basis, d, factor);
}

static try_outcome judge_try(const conjugate_basis *basis, conjugate_direction *d,
                             try_result *found) {
    const double least = least_rise(basis);
    const double rise = fabs(d->curvature);
    const double to_aim = sqrt(AIM * least / fmax(rise, PURITY * found->removed));
    const double room = fmax(conjugate_room(basis, d->s, 1), conjugate_room(basis, d->s, -1));
    const double growth = fmin(fmin(to_aim, most_growth(basis, d)),
                               fmin(room, found->most_reach / reach_of(basis, d->s)));
    const bool is_far = rise + found->removed > AIM * AIM * least;
    found->impure = found->removed > fmax(rise / 8, least) ? found->impure + 1 : 0;
    if (is_far && (!found->fits || found->impure > MOST_IMPURE)) {
        const double to_near = sqrt(AIM * least / (rise + found->removed));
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
    const bool is_clear = d->curvature > NOISY_RISE * fmax(conjugate_error(basis), found->removed);
    return rise > least / 4 + 8 * found->removed || is_clear ? TRY_MEASURED : TRY_FLAT;
}

static try_outcome try_direction(conjugate_basis *basis, conjugate_direction *d, size_t j,
                                 try_result *found) {
    const size_t n = basis->bounds.n;
    const double least_move = ROUNDINGS * noise_epsilon(basis->run) * fabs(basis->x[j]);
    scale(n, d->s, fmax(least_move / fabs(d->s[j]), 1));
    if (d->s[j] == 0 || !isfinite(small_dot(n, d->s, d->s)) || !fit_in_box(basis, d->s)) {
        return TRY_LOST;
    }
    if (!take_difference(basis, d, found)) {
        return TRY_ENDED;
    }
    if (!isfinite(found->f)) {
        return retreat(basis, d, found, 1 / CAUTIOUS_GROWTH);
    }
    if (!fits_values(basis, d, found) && !noise_measure(basis->run)) {
        return TRY_ENDED;
    }
    found->fits = fits_values(basis, d, found);
    d->is_rough = false;
    const bool needs_values = !found->fits || basis->run->task.differenced;
    if ((needs_values && !measure_by_values(basis, d, found)) ||
        !conjugate_again(basis, d, found)) {
        return TRY_ENDED;
    }
    return judge_try(basis, d, found);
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

/* A variable at a bound has a direction only if f falls inwards along it. */
static bool add_direction(conjugate_basis *basis, size_t j) {
    conjugate_direction *d = &basis->directions[basis->count];
    start_from_axis(basis, j, d->s);
    const double slope = conjugate_slope(basis, basis->g, d->s);
    if (!isfinite(slope) || box_room_downhill(&basis->bounds, j, basis->x[j], slope) <= 0) {
        return true;
    }
    try_result found = {.most_reach = INFINITY};
    try_outcome outcome = TRY_AGAIN;
    for (int tries = 0; outcome == TRY_AGAIN && tries < MOST_TRIES; tries++) {
        outcome = try_direction(basis, d, j, &found);
    }
    if (outcome == TRY_FLAT) {
        note_flat(basis, d->s);
    }
    if (outcome == TRY_MEASURED && fabs(d->s[j]) > basis->safe[j]) {
        basis->safe[j] = CAUTIOUS_GROWTH * fabs(d->s[j]);
    }
    basis->is_smooth &= found.fits;
    basis->has_flat |= outcome == TRY_FLAT;
    basis->count += outcome == TRY_MEASURED;
    basis->is_complete &= outcome == TRY_MEASURED || outcome == TRY_FLAT;
    return outcome != TRY_ENDED;
}

static double *gathered(const run_state *run, whole_vector which, double *room) {
    space_gather(run->space, which, room);
    return room;
}

/* A variable that has always been 0 takes the mean size. */
static void find_sizes(conjugate_basis *basis) {
    const size_t n = basis->bounds.n;
    const double *start = gathered(basis->run, WHOLE_START, basis->point);
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += basis->size[i] = fmax(fabs(basis->x[i]), fabs(basis->x[i] - start[i]));
    }
    for (size_t i = 0; i < n; i++) {
        basis->size[i] = basis->size[i] > 0 ? basis->size[i] : sum > 0 ? sum / (double)n : 1;
    }
}

static bool reserve(conjugate_basis *basis, run_state *run, arena *memory) {
    enum { OWN_VECTORS = 12 };
    const size_t n = run->variables.whole_n;
    double *room = arena_doubles(memory, (2 * n + OWN_VECTORS) * n);
    conjugate_direction *directions = arena_take(memory, n, sizeof *directions);
    space_require_equal(run->space, &memory->failed, sizeof memory->failed);
    space_synchronize(run->space);
    if (memory->failed || !run_is_healthy(run)) {
        return false;
    }
    for (size_t j = 0; j < n; j++, room += 2 * n) {
        directions[j] = (conjugate_direction){.s = room, .y = room + n};
    }
    *basis = (conjugate_basis){.run = run,
                               .bounds.n = n,
                               .directions = directions,
                               .size = room,
                               .point = room + n,
                               .gradient = room + 2 * n,
                               .lowest = room + 3 * n,
                               .safe = room + 8 * n,
                               .way_back = room + 9 * n,
                               .probed = room + 10 * n,
                               .spare = room + 11 * n,
                               .f = run->iterate.f,
                               .lowest_f = run->iterate.f};
    basis->x = gathered(run, WHOLE_X, room + 4 * n);
    basis->g = gathered(run, WHOLE_G, room + 5 * n);
    basis->bounds.lower = gathered(run, WHOLE_LOWER, room + 6 * n);
    basis->bounds.upper = gathered(run, WHOLE_UPPER, room + 7 * n);
    return true;
}

bool conjugate_open(conjugate_basis *basis, const evidence *known, arena *memory) {
    if (!reserve(basis, known->run, memory)) {
        return false;
    }
    basis->stiffness = isfinite(known->probe->curvature) ? known->probe->curvature : 0;
    basis->height = run_height(known);
    basis->least_error = LEAST_ERROR * capped_fall(known);
    find_sizes(basis);
    return conjugate_error(basis) <= LARGE_ERROR * basis->height || noise_measure(known->run);
}

/* The variables at bounds come last, so that the others' directions leave them there. */
bool conjugate_measure(conjugate_basis *basis) {
    const size_t n = basis->bounds.n;
    basis->count = 0;
    basis->is_complete = basis->is_smooth = true;
    basis->has_flat = false;
    memcpy(basis->safe, basis->size, n * sizeof(double));
    memset(basis->way_back, 0, n * sizeof(double));
    for (int at_bound = 0; at_bound <= 1; at_bound++) {
        for (size_t j = 0; j < n; j++) {
            const bool is_due = (box_room(&basis->bounds, j, basis->x[j]) <= 0) == at_bound;
            if (is_due && !add_direction(basis, j)) {
                return false;
            }
        }
    }
    return true;
}
