#include "stopping/newton.h"

#include "linalg/small.h"
#include "stopping/conjugate.h"
#include "stopping/noise.h"

#include <string.h>

enum {
    MOST_CUTS = 12,
    MOST_RETURNS = 3,
    MOST_EXTENSIONS = 30,
    MOST_TO_EXPLORE = 50 /* variables */
};

/* A negligible step moves each variable by this fraction of its size. */
static const double NEGLIGIBLE_MOVE = 1e-4;
/* At the bottom of a parabola this fraction of the slope is left, at most. */
static const double LEFT_AT_BOTTOM = 0.1;
/* A gain below this many times the estimated error of f calls for a measurement of that. */
static const double CLEAR_GAIN = 100;
/* Of f: the rise along a flat direction that its errors can explain. */
static const double SAME_LEVEL = 1e-4;

typedef struct {
    double *p, *concave; /* the second is its part along directions of negative curvature */
    double slope;        /* gᵀp, which is twice the fall that the step promises */
    bool is_convex;
    size_t main; /* the direction that promises most */
} newton_step;

/* Negative curvature counts as positive, and the step along it is at least its probe. Returns
 * whether the step is not 0. */
static bool form_step(const conjugate_basis *basis, newton_step *step) {
    const size_t bytes = basis->bounds.n * sizeof(double);
    *step = (newton_step){memset(step->p, 0, bytes), memset(step->concave, 0, bytes), 0, true, 0};
    double most = 0;
    for (const conjugate_direction *d = basis->directions; d < basis->directions + basis->count;
         d++) {
        const double length = fmax(fabs(d->slope / d->curvature), d->curvature < 0);
        small_add(basis->bounds.n, step->p, -copysign(length, d->slope), d->s);
        small_add(basis->bounds.n, step->concave, -copysign(length, d->slope) * (d->curvature < 0),
                  d->s);
        step->slope -= length * fabs(d->slope);
        if (length * fabs(d->slope) > most) {
            most = length * fabs(d->slope);
            step->main = (size_t)(d - basis->directions);
        }
        step->is_convex &= d->curvature > 0;
    }
    return largest_magnitude(basis->bounds.n, step->p) > 0;
}

/* A variable whose minimiser is 0 has no size, so its move may also be judged by Hᵢᵢpᵢ². */
static bool moves_little(const conjugate_basis *basis, const double *p, double zero) {
    for (size_t i = 0; i < basis->bounds.n; i++) {
        const double effect = basis->diagonal[i] * p[i] * p[i];
        if (!(fabs(p[i]) <= NEGLIGIBLE_MOVE * basis->size[i] || effect <= zero)) {
            return false;
        }
    }
    return true;
}

/* The slopes show that where a constant in f hides the fall, and the values where g is rough. */
static bool is_at_bottom(const conjugate_basis *basis, const newton_step *step, double f) {
    const double error = basis_error(basis);
    const double allowed = LEFT_AT_BOTTOM * -step->slope;
    const bool by_slopes = fabs(basis_slope(basis, basis->gradient, step->p)) < allowed &&
                           f - basis->f <= step->slope / 4 + error;
    const bool by_values = fabs(f - basis->f - step->slope / 2) + error < allowed / 4;
    return step->is_convex && (basis->run->task.differenced ? by_values : by_slopes);
}

/* A straight step leaves a curved valley. This goes back down its walls from the last point, by
 * Newton steps along the directions before the one that promises most. */
static bool return_to_valley(conjugate_basis *basis, const newton_step *step, double *f) {
    const size_t n = basis->bounds.n;
    double before = INFINITY;
    for (int k = 0; k < MOST_RETURNS && step->main > 0 && *f < before && !(*f < basis->f); k++) {
        before = *f;
        for (size_t i = 0; i < n; i++) {
            basis->spare[i] = basis->point[i] - basis->x[i];
        }
        for (const conjugate_direction *d = basis->directions; d < basis->directions + step->main;
             d++) {
            small_add(n, basis->spare,
                      -basis_slope(basis, basis->gradient, d->s) / fabs(d->curvature), d->s);
        }
        if (!basis_evaluate(basis, basis->spare, 1, f)) {
            return false;
        }
    }
    return true;
}

/* Cuts the step until f falls. */
static void cut_step(conjugate_basis *basis, const newton_step *step, double t, double f) {
    for (int k = 0; k < MOST_CUTS && return_to_valley(basis, step, &f) && !(f < basis->f); k++) {
        t /= 4;
        if (-step->slope * t < basis_error(basis) || !basis_evaluate(basis, step->p, t, &f)) {
            return;
        }
    }
}

/* Extends it while f falls steeply; with negative curvature, only the part that has that. */
static void extend_step(conjugate_basis *basis, const newton_step *step, double f) {
    const size_t n = basis->bounds.n;
    const double *along = step->is_convex ? step->p : step->concave;
    const double steep = step->is_convex ? step->slope / 2 : 0;
    double extension = 1;
    double before = basis->f;
    for (int k = 0;
         k < MOST_EXTENSIONS && f < before && basis_slope(basis, basis->gradient, along) < steep;
         k++) {
        before = f;
        extension *= 4;
        memcpy(basis->spare, step->p, n * sizeof(double));
        small_add(n, basis->spare, extension - 1, along);
        if (!basis_evaluate(basis, basis->spare, 1, &f)) {
            return;
        }
    }
}

/* Goes on from x + t·p, where f has just been evaluated. The lowest point stays in the basis. */
static void search_along(conjugate_basis *basis, const newton_step *step, double t, double f) {
    if (!(f < basis->f)) {
        cut_step(basis, step, t, f);
    } else if (t == 1) {
        extend_step(basis, step, f);
    }
}

static const newton_finding UNSURE = {NEWTON_UNSURE, .f = NAN};

static double least_fall(const conjugate_basis *basis) { return 2 * basis_error(basis); }

static bool has_lower_point(const evidence *known, const conjugate_basis *basis) {
    return known->run->iterate.f - basis->lowest_f > least_fall(basis);
}

static newton_finding go_to_lowest(const evidence *known, conjugate_basis *basis, double gain) {
    const double start = known->run->iterate.f;
    double f = basis->lowest_f;
    if (memcmp(basis->point, basis->lowest, basis->bounds.n * sizeof(double)) != 0) {
        space_propose_whole(known->run->space, basis->lowest);
        if (!probe_evaluate(known->run, &f) || !(f < start)) {
            return UNSURE;
        }
    }
    return (newton_finding){NEWTON_LOWER, f, .gain = fmax(gain, start - f)};
}

static newton_finding try_step(const evidence *known, conjugate_basis *basis,
                               const newton_step *step, bool polishes) {
    const double gain = fmax(-step->slope / 2, basis->f - basis->lowest_f);
    const bool is_short = moves_little(basis, step->p, zero_level(known));
    const bool is_near_error = gain < CLEAR_GAIN * basis_error(basis);
    if (is_near_error && (!is_short || gain > negligible_fall(known)) &&
        !noise_measure(known->run)) {
        return UNSURE;
    }
    const double least = least_fall(basis);
    const bool is_negligible =
        step->is_convex && is_short && gain <= fmax(negligible_fall(known), least);
    const newton_verdict if_no_gain = basis->is_complete ? NEWTON_MINIMISER : NEWTON_UNSURE;
    const double t = fmin(basis_room(basis, step->p, 1), 1);
    const bool has_step = t > 0 && largest_magnitude(basis->bounds.n, step->p) > 0;
    double f = INFINITY;
    if (has_step && (polishes || !is_negligible) && !basis_evaluate(basis, step->p, t, &f)) {
        return UNSURE;
    }
    const bool at_bottom = isfinite(f) && t == 1 && is_at_bottom(basis, step, f);
    if (is_negligible || (at_bottom && basis->is_smooth && gain <= known->enough)) {
        return (newton_finding){if_no_gain, .f = at_bottom || f < basis->f ? f : NAN};
    }
    if (at_bottom && f - basis->lowest_f <= least) {
        return (newton_finding){NEWTON_BOTTOM, .f = f};
    }
    if (has_step) {
        search_along(basis, step, t, f);
    }
    if (has_lower_point(known, basis)) {
        return go_to_lowest(known, basis, gain);
    }
    return (newton_finding){step->is_convex && gain <= 5 * least ? if_no_gain : NEWTON_UNSURE,
                            .f = NAN};
}

/* Where f is flat, x may be on a plateau, with lower ground at its edge; or on a line of stationary
 * points that turn into saddle points, as when two terms of a model have merged. So this looks
 * along the way back, and tests the furthest point at which f is the same. */
static void explore_flat(const evidence *known, conjugate_basis *basis, newton_step *step) {
    static const double fractions[] = {0.99, 0.9, 0.5};
    const size_t bytes = basis->bounds.n * sizeof(double);
    double f = INFINITY;
    for (size_t k = 0; k < sizeof fractions / sizeof *fractions; k++) {
        if (!basis_evaluate(basis, basis->way_back, fractions[k], &f) ||
            has_lower_point(known, basis)) {
            return;
        }
        if (f - basis->f <= SAME_LEVEL * fabs(basis->f)) {
            memcpy(basis->x, basis->point, bytes);
            memcpy(basis->g, basis->gradient, bytes);
            basis->f = f;
            if (conjugate_measure(basis) && form_step(basis, step) &&
                basis_evaluate(basis, step->p, 1, &f)) {
                search_along(basis, step, 1, f);
            }
            return;
        }
    }
}

/* The run moves to the last point that was evaluated, so the end of a step that polishes is
 * evaluated again after the search. */
static newton_finding test_and_explore(const evidence *known, conjugate_basis *basis,
                                       newton_step *step, bool polishes) {
    const bool takes_step = polishes && !basis->has_flat;
    newton_finding found = try_step(known, basis, step, takes_step);
    if (found.verdict > NEWTON_MINIMISER || known->run->stopped) {
        return found;
    }
    double end[MOST_TO_EXPLORE];
    memcpy(end, basis->point, basis->bounds.n * sizeof(double));
    explore_flat(known, basis, step);
    const bool is_lower = known->run->iterate.f - basis->lowest_f > negligible_fall(known);
    if (is_lower && has_lower_point(known, basis)) {
        return go_to_lowest(known, basis, 0);
    }
    if (!takes_step || isnan(found.f) || known->run->stopped) {
        return (newton_finding){found.verdict, .f = NAN};
    }
    space_propose_whole(known->run->space, end);
    return probe_evaluate(known->run, &found.f) ? found : UNSURE;
}

static newton_finding test_basis(const evidence *known, conjugate_basis *basis, newton_step *step,
                                 bool polishes) {
    const size_t n = basis->bounds.n;
    const bool explores = n <= MOST_TO_EXPLORE && largest_magnitude(n, basis->way_back) > 0;
    form_step(basis, step);
    return explores ? test_and_explore(known, basis, step, polishes)
                    : try_step(known, basis, step, polishes);
}

newton_finding newton_test(const evidence *known, bool polishes) {
    arena memory = {0};
    conjugate_basis basis;
    const size_t n = known->run->variables.whole_n;
    newton_step step = {.p = arena_doubles(&memory, n), .concave = arena_doubles(&memory, n)};
    newton_finding found = UNSURE;
    if (basis_open(&basis, known, &memory) && conjugate_measure(&basis)) {
        const bool is_smooth = basis.is_smooth;
        const bool has_flat = basis.has_flat;
        found = test_basis(known, &basis, &step, polishes);
        found.is_smooth = is_smooth;
        found.has_flat = has_flat;
    }
    arena_free(&memory);
    return known->run->stopped ? UNSURE : found;
}
