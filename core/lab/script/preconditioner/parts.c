#include "script/preconditioner/parts.h"

#include "script/values.h"

#include <math.h>

static const struct {
    const char *key, *result;
} parts[PART_COUNT] = {
    {"solve", "M⁻¹v"},
    {"multiply", "Mv"},
    {"factor_solve", "R⁻¹v"},
    {"factor_solve_transposed", "R⁻ᵀv"},
    {"factor_multiply", "Rv"},
    {"factor_multiply_transposed", "Rᵀv"},
    [PART_MATRIX] = {"matrix", NULL},
    [PART_JACOBIAN] = {"jacobian", NULL},
    [PART_PREPARE] = {"prepare", NULL},
    [PART_FIXED] = {"fixed", NULL},
};

int parts_unpack(secant_context *context, int table) {
    script_instance *instance = context->state;
    lua_settop(instance->lua, instance->slots);
    for (size_t part = 0; part < PART_COUNT; part++) {
        lua_getfield(instance->lua, table, parts[part].key);
    }
    instance->slots += PART_COUNT;
    return instance->slots - PART_COUNT + 1;
}

int parts_operations(const secant_context *context, int first) {
    int operations = 0;
    for (script_part part = 0; part < PART_OPERATIONS; part++) {
        operations |= parts_have(context, first, part) << part;
    }
    return operations & SECANT_FACTOR ? operations | SECANT_SOLVE : operations;
}

bool parts_are_fixed(const secant_context *context, int first) {
    return parts_have(context, first, PART_FIXED) ||
           lua_istable(instance_lua(context), first + PART_MATRIX) ||
           parts_operations(context, first) & SECANT_FACTOR;
}

static bool call_part(secant_context *context, int first, const double *x,
                      secant_operation operation, const double *v, double *out) {
    const int part = __builtin_ctz(operation);
    lua_State *lua = instance_begin(context, first + part);
    if (!((int)operation & SECANT_FACTOR)) {
        values_push_list(lua, x, context->n);
    }
    values_push_list(lua, v, context->n);
    return instance_finish(context, 1) &&
           values_read_list(context, -1, parts[part].result, out, context->n);
}

void parts_apply(secant_context *context, int first, const double *x, secant_operation operation,
                 const double *v, double *out) {
    const bool is_done =
        operation == SECANT_SOLVE && !parts_have(context, first, PART_SOLVE)
            ? call_part(context, first, x, SECANT_FACTOR_SOLVE_TRANSPOSED, v, out) &&
                  call_part(context, first, x, SECANT_FACTOR_SOLVE, out, out)
            : call_part(context, first, x, operation, v, out);
    for (size_t i = 0; !is_done && i < context->n; i++) {
        out[i] = NAN;
    }
}

bool parts_push_matrix(secant_context *context, int first, script_part part, const double *x) {
    lua_State *lua = instance_begin(context, first + (int)part);
    if (!lua_isfunction(lua, -1)) {
        return true;
    }
    values_push_list(lua, x, context->n);
    return instance_finish(context, 1);
}
