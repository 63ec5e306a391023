#include "support/box.h"

#include "support/error.h"
#include "support/number.h"

#include <stdio.h>

static secant_code refuse(const box *bounds, size_t i, bool is_plugin, secant_error *error) {
    const double lower = box_lower(bounds, i);
    const double upper = box_upper(bounds, i);
    char variable[64];
    char texts[2][NUMBER_TEXT_SIZE];
    if (is_plugin) {
        snprintf(variable, sizeof variable, "variable %zu, counting from 1,", i + 1);
    } else {
        snprintf(variable, sizeof variable, "x[%zu]", i);
    }
    return error_set(
        error, SECANT_BAD_INPUT, "the bounds of %s %s: lower is %s and upper is %s", variable,
        isnan(lower) || isnan(upper) ? "must be numbers or infinite" : "leave it no value",
        number_format(lower, texts[0]), number_format(upper, texts[1]));
}

secant_code box_check(box *bounds, bool is_plugin, secant_error *error) {
    bool has_lower = false;
    bool has_upper = false;
    for (size_t i = 0; box_exists(bounds) && i < bounds->n; i++) {
        const double lower = box_lower(bounds, i);
        const double upper = box_upper(bounds, i);
        if (!(lower <= upper) || lower == INFINITY || upper == -INFINITY) {
            return refuse(bounds, i, is_plugin, error);
        }
        has_lower |= lower > -INFINITY;
        has_upper |= upper < INFINITY;
    }
    *bounds = (box){bounds->n, has_lower ? bounds->lower : NULL, has_upper ? bounds->upper : NULL};
    return SECANT_OK;
}

size_t box_project(const box *bounds, const double *x, double *nearest) {
    size_t moved = 0;
    for (size_t i = 0; i < bounds->n; i++) {
        moved += x[i] < box_lower(bounds, i) || x[i] > box_upper(bounds, i);
        nearest[i] = box_clamp(bounds, i, x[i]);
    }
    return moved;
}

/* g is clamped to the distances from the bounds: x − g itself would lose a small g in a large x. A
 * fixed variable's g counts for nothing, even if it is NaN. */
projected_gradient box_measure(const box *given, const double *x, const double *g) {
    const box bounds = *given;
    double squares = 0;
    double largest = 0;
    size_t active = 0;
    for (size_t i = 0; i < bounds.n; i++) {
        const double most = x[i] - box_lower(&bounds, i);
        const double least = x[i] - box_upper(&bounds, i);
        const double capped = most < g[i] ? most : g[i];
        const double entry = most == least ? 0 : least > capped ? least : capped;
        squares += entry * entry;
        largest = fabs(entry) > largest ? fabs(entry) : largest;
        active += (most <= 0) | (least >= 0);
    }
    return (projected_gradient){sqrt(squares), largest, active};
}
