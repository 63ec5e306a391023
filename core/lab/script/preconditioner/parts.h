/* The parts of a preconditioner in Lua, a plugin's or a problem's. Each has a slot on the stack,
 * which holds nil if it is missing. */
#ifndef SECANT_SCRIPT_PARTS_H
#define SECANT_SCRIPT_PARTS_H

#include "script/instance.h"

/* The operations come first, in the order of their bits. */
typedef enum {
    PART_SOLVE,
    PART_OPERATIONS = 6,
    PART_MATRIX = PART_OPERATIONS, /* a function of x, or the matrix itself */
    PART_JACOBIAN,
    PART_PREPARE,
    PART_FIXED,
    PART_COUNT
} script_part;

/* Makes slots of those in a table from lua/preconditioner.lua, and returns the first. */
int parts_unpack(secant_context *context, int table);

static inline bool parts_have(const secant_context *context, int first, script_part part) {
    return !lua_isnil(instance_lua(context), first + (int)part);
}

/* Whether M is the same at any x. */
bool parts_are_fixed(const secant_context *context, int first);

/* Those that parts_apply can do. A factor gives a solve too. */
int parts_operations(const secant_context *context, int first);

/* On failure it fails the run, and leaves NaN in `out`. */
void parts_apply(secant_context *context, int first, const double *x, secant_operation operation,
                 const double *v, double *out);

/* Leaves on top of the stack the matrix that a part is, or gives at x. */
bool parts_push_matrix(secant_context *context, int first, script_part part, const double *x);

#endif
