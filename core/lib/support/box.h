/* The bounds l ≤ x ≤ u of a run or a problem. Either side may be NULL. */
#ifndef SECANT_SUPPORT_BOX_H
#define SECANT_SUPPORT_BOX_H

#include <math.h>
#include <secant/plugin.h>

typedef struct {
    size_t n;
    const double *lower, *upper;
} box;

static inline box box_of(const secant_context *context) {
    return (box){context->n, context->lower, context->upper};
}

static inline bool box_exists(const box *bounds) { return bounds->lower || bounds->upper; }

static inline double box_lower(const box *bounds, size_t i) {
    return bounds->lower ? bounds->lower[i] : -INFINITY;
}

static inline double box_upper(const box *bounds, size_t i) {
    return bounds->upper ? bounds->upper[i] : INFINITY;
}

/* NaN stays NaN. */
static inline double box_clamp(const box *bounds, size_t i, double x) {
    const double lower = box_lower(bounds, i);
    const double upper = box_upper(bounds, i);
    return x < lower ? lower : x > upper ? upper : x;
}

/* How far variable i can go from x against the gradient g, and in both directions. */
static inline double box_room_downhill(const box *bounds, size_t i, double x, double g) {
    return g > 0 ? x - box_lower(bounds, i) : box_upper(bounds, i) - x;
}

static inline double box_room(const box *bounds, size_t i, double x) {
    const double below = x - box_lower(bounds, i);
    const double above = box_upper(bounds, i) - x;
    return below < above ? below : above;
}

/* |g|·length, or less if a bound stops the variable first; then even a g that is not finite counts
 * for nothing at that bound. */
static inline double box_fall(const box *bounds, size_t i, double x, double g, double length) {
    const double room = box_room_downhill(bounds, i, x, g);
    return room > 0 ? fabs(g) * (room < length ? room : length) : 0;
}

/* Refuses NaN and bounds that leave a variable no value, and clears a side that has no finite one.
 * Messages count variables from 1 for a plugin, and from 0 for a caller's arrays. */
secant_code box_check(box *bounds, bool is_plugin, secant_error *error);

/* Writes the point of the box that is nearest to x; `nearest` may be x. Returns how many entries
 * differ. */
size_t box_project(const box *bounds, const double *x, double *nearest);

/* The projected gradient x − P(x − g), which is g if there are no bounds. */
typedef struct {
    double norm, largest;
    size_t active; /* variables that are at a bound */
} projected_gradient;

projected_gradient box_measure(const box *bounds, const double *x, const double *g);

#endif
