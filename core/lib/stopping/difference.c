#include "stopping/difference.h"

#include "linalg/small.h"
#include "stopping/noise.h"

#include <string.h>

/* s becomes the step as it was rounded, which in a soft direction is another. */
static void read_pair(conjugate_basis *basis, conjugate_direction *d) {
    for (size_t i = 0; i < basis->bounds.n; i++) {
        const double change = basis->gradient[i] - basis->g[i];
        d->s[i] = basis->probed[i] = basis->point[i] - basis->x[i];
        d->y[i] = isfinite(change) ? change : 0;
    }
    d->slope = basis_slope(basis, basis->g, d->s);
    d->curvature = small_dot(basis->bounds.n, d->s, d->y);
    d->is_rough = false;
}

static bool is_small_misfit(const conjugate_basis *basis, const conjugate_direction *d,
                            double misfit) {
    return fabs(misfit) <= 0.1 * fabs(d->curvature) + 4 * basis_error(basis);
}

/* A gradient from differences, or with noise, has errors that can exceed its slope along a soft
 * direction. The values of f on both sides then give the slope and the curvature. Simpson's rule
 * tells such errors from the third derivative, and a value halfway tells them from a kink. */
static bool measure_by_values(conjugate_basis *basis, conjugate_direction *d, difference *found) {
    double behind = INFINITY;
    if (basis_room(basis, d->s, -1) >= 1 && !basis_evaluate(basis, d->s, -1, &behind)) {
        return false;
    }
    if (!isfinite(behind)) {
        return true;
    }
    const double slope_behind = basis_slope(basis, basis->gradient, d->s);
    const double by_slopes = (slope_behind + 5 * d->slope + d->curvature) / 6;
    const double by_values = (found->f - behind) / 2;
    d->curvature = (found->f - basis->f) + (behind - basis->f);
    const double error = basis_error(basis);
    d->is_rough = fabs(by_values - by_slopes) > error + sqrt(error) * sqrt(fabs(d->curvature)) / 2;
    if (!d->is_rough) {
        return true;
    }
    double halfway = INFINITY;
    d->slope = by_values;
    const bool goes_on = basis_evaluate(basis, d->s, 0.5, &halfway);
    found->fits =
        is_small_misfit(basis, d, 2 * (halfway - basis->f - d->slope / 2 - d->curvature / 8));
    return goes_on;
}

/* sᵀHv by the values of f, from whichever side of v has room. It is 0 if neither has. */
static bool product_by_values(conjugate_basis *basis, const conjugate_direction *other,
                              const difference *found, double *product) {
    const size_t n = basis->bounds.n;
    *product = 0;
    for (int sign = 1; sign >= -1; sign -= 2) {
        double f = INFINITY;
        memcpy(basis->spare, basis->probed, n * sizeof(double));
        small_add(n, basis->spare, sign, other->s);
        if (basis_room(basis, basis->spare, 1) >= 1 &&
            !basis_evaluate(basis, basis->spare, 1, &f)) {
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
static bool conjugate_again(conjugate_basis *basis, conjugate_direction *d, difference *found) {
    const size_t n = basis->bounds.n;
    found->removed = 0;
    for (const conjugate_direction *other = basis->directions;
         other < basis->directions + basis->count; other++) {
        double product = small_dot(n, other->s, d->y);
        const bool by_values = other->is_rough || found->by_values;
        if (by_values && !product_by_values(basis, other, found, &product)) {
            return false;
        }
        const double part =
            by_values && fabs(product) < basis_error(basis) ? 0 : product / other->curvature;
        small_add(n, d->s, -part, other->s);
        small_add(n, d->y, other->is_rough ? 0 : -part, other->y);
        d->slope -= part * other->slope;
        d->curvature -= part * part * other->curvature;
        found->removed += part * part * fabs(other->curvature);
    }
    return true;
}

bool difference_take(conjugate_basis *basis, conjugate_direction *d, difference *found) {
    memcpy(basis->probed, d->s, basis->bounds.n * sizeof(double));
    const bool goes_on = basis_evaluate(basis, d->s, 1, &found->f);
    if (!goes_on || !isfinite(found->f)) {
        return goes_on;
    }
    read_pair(basis, d);
    const double by_trapezoid = found->f - basis->f - d->slope - d->curvature / 2;
    if (!is_small_misfit(basis, d, by_trapezoid) && !noise_measure(basis->run)) {
        return false;
    }
    if (!is_small_misfit(basis, d, by_trapezoid)) {
        noise_is_from_offsets(basis->run);
    }
    found->fits = is_small_misfit(basis, d, by_trapezoid);
    const bool needs_values = !found->fits || basis->run->task.differenced;
    return !basis->run->stopped && (!needs_values || measure_by_values(basis, d, found)) &&
           conjugate_again(basis, d, found);
}
