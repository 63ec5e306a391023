/* The pairs that a callee gets: those of the run, overlaid with whatever the calling function has
 * changed in its table `pairs`; or those of a table that it has made. Only products that the callee
 * reads are computed. */
#ifndef SECANT_SCRIPT_PAIRS_VIEW_H
#define SECANT_SCRIPT_PAIRS_VIEW_H

#include "script/instance.h"

typedef struct {
    const secant_pairs *base; /* the run's, or NULL */
    secant_pairs overlaid, plain;
    double *entries; /* NULL while nothing differs from the base; NaN where one is not given */
    int anchor;      /* the place on the stack that holds them */
    bool lacks;      /* the entry below, which the callee has read */
    size_t block, row, column;
} pairs_view;

/* Reads the first argument. The result lasts as long as the view, and what this leaves on the
 * stack.
 */
const secant_pairs *pairs_view_read(lua_State *lua, const secant_context *caller,
                                    const secant_context *callee, pairs_view *view);

/* Raises a Lua error if the callee has read a product that the table lacks. */
void pairs_view_check(lua_State *lua, const pairs_view *view);

#endif
