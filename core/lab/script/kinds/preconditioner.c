/* A preconditioner written in Lua. */
#include "script/kinds/readers.h"
#include "script/preconditioner/factored.h"
#include "script/preconditioner/parts.h"
#include "script/preconditioner/views.h"
#include "script/values.h"

#include <string.h>

typedef struct {
    script_instance instance;
    /* The same slots on another stack, since `release` calls the operations within `prepare`. */
    lua_State *operating;
    int parts; /* their first slot */
    preconditioner_view view;
    double *x, *proposal;
    bool has_begun;
    uint8_t is_active, proposes;
    factored_matrix factored;
} preconditioner_state;

static void free_own(secant_context *context) {
    factored_free(context, &((preconditioner_state *)context->state)->factored);
}

static void set_in_run(lua_State *lua, const char *name) {
    lua_pushstring(lua, name);
    lua_insert(lua, -2);
    lua_rawset(lua, SLOT_RUN);
}

static bool copy_stack(secant_context *context, preconditioner_state *state) {
    lua_State *lua = state->instance.lua;
    state->operating = lua_newthread(lua);
    luaL_ref(lua, LUA_REGISTRYINDEX);
    if (!lua_checkstack(state->operating, state->instance.slots + LUA_MINSTACK)) {
        return context->host->fail(context, "out of memory");
    }
    for (int slot = 1; slot <= state->instance.slots; slot++) {
        lua_pushvalue(lua, slot);
        lua_xmove(lua, state->operating, 1);
    }
    return true;
}

static bool create(secant_context *context) {
    preconditioner_state *state = context->state;
    state->x = context->host->allocate(context, context->n, 2 * sizeof *state->x);
    if (!state->x || !instance_create(context)) {
        return false;
    }
    state->instance.free_own = free_own;
    state->proposal = state->x + context->n;
    state->is_active = true;
    state->parts = parts_unpack(context, SLOT_FUNCTION);
    return copy_stack(context, state);
}

/* A saved state holds no function of ours, so this follows its restoring. */
static void begin(secant_context *context, preconditioner_state *state,
                  const secant_preconditioning *call) {
    lua_State *lua = state->instance.lua;
    state->has_begun = true;
    state->view = (preconditioner_view){.n = context->n,
                                        .given = call->given,
                                        .has_own_factor = parts_operations(context, state->parts) &
                                                          SECANT_FACTOR};
    view_push_given(lua, &state->view);
    set_in_run(lua, "given");
    lua_pushinteger(lua, (lua_Integer)context->first);
    set_in_run(lua, "offset");
    lua_pushinteger(lua, (lua_Integer)(context->whole_n ? context->whole_n : context->n));
    set_in_run(lua, "whole_n");
}

static int refuse_call(lua_State *lua, secant_context *caller, secant_context *callee) {
    (void)caller, (void)callee;
    return luaL_error(lua, "run.call: a preconditioner cannot hand its M over to another; take the "
                           "problem's from run.given, or return a matrix to have it factored");
}

static bool read_choices(secant_context *context, preconditioner_state *state,
                         secant_preconditioning *call) {
    static const char *const keys[] = {"active", "changed", "drops_pairs", "proposal",
                                       "reach",  "zeta",    NULL};
    const int result = instance_result(context);
    bool is_active = state->is_active;
    const bool is_read = values_check_keys(context, result, "the result of prepare", keys) &&
                         values_boolean_field(context, result, "active", &is_active) &&
                         values_boolean_field(context, result, "changed", &call->changed) &&
                         values_boolean_field(context, result, "drops_pairs", &call->drops_pairs) &&
                         values_number_field(context, result, "zeta", &call->zeta) &&
                         values_number_field(context, result, "reach", &call->reach);
    state->is_active = is_active;
    state->proposes = is_read && values_push_field(context, result, "proposal");
    return is_read && (!state->proposes ||
                       values_read_list(context, -1, "proposal", state->proposal, context->n));
}

static bool prepare(secant_context *context, preconditioner_state *state,
                    secant_preconditioning *call) {
    lua_State *lua = instance_begin(context, state->parts + PART_PREPARE);
    state->view.call = call;
    view_push_point(lua, &state->view);
    instance_allow_callees(context, refuse_call, NULL);
    const bool is_done = instance_finish(context, 1);
    state->view.call = NULL;
    return is_done && read_choices(context, state, call);
}

static bool uses_factor(const preconditioner_state *state, const secant_preconditioning *call) {
    return call->operations & SECANT_FACTOR && !state->view.has_released;
}

static void withdraw(secant_context *context, preconditioner_state *state,
                     secant_preconditioning *call) {
    if (uses_factor(state, call)) {
        call->release(call);
    }
    factored_free(context, &state->factored);
    call->changed = call->operations != 0;
    call->operations = 0;
}

/* With bounds, a solve is cut down to the free variables, and Mv does not invert that. */
static void offer_operations(secant_context *context, const preconditioner_state *state,
                             secant_preconditioning *call) {
    if (call->changed && uses_factor(state, call)) {
        instance_blame(context, "call point.release() before you change the factor, since the "
                                "stored pairs are in its variables");
    }
    call->changed |= state->view.has_released || call->operations == 0;
    call->operations = call->binding ? SECANT_SOLVE : parts_operations(context, state->parts);
}

/* Whether a matrix has changed is seen from its entries. */
static void offer_matrix(secant_context *context, preconditioner_state *state,
                         secant_preconditioning *call) {
    const bool is_fixed = parts_are_fixed(context, state->parts);
    const bool is_due = call->changed || call->operations == 0 || (call->moved && !is_fixed);
    script_matrix fresh = {0};
    call->changed = false;
    if (is_due && !call->resuming &&
        (!parts_push_matrix(context, state->parts, PART_MATRIX, call->x) ||
         (lua_toboolean(state->instance.lua, -1) &&
          !script_matrix_read(context, "M", true, &fresh)))) {
        return;
    }
    factored_precondition(context, &state->factored, &fresh, call);
    script_matrix_free(&fresh);
}

static void precondition(secant_context *context, secant_preconditioning *call) {
    preconditioner_state *state = context->state;
    if (!state->has_begun) {
        begin(context, state, call);
    }
    state->view.has_released = false;
    if (!call->resuming && parts_have(context, state->parts, PART_PREPARE) &&
        !prepare(context, state, call)) {
        return;
    }
    call->proposal = state->proposes ? state->proposal : NULL;
    memcpy(state->x, call->x, context->n * sizeof *state->x);
    if (!state->is_active) {
        withdraw(context, state, call);
    } else if (parts_have(context, state->parts, PART_MATRIX)) {
        offer_matrix(context, state, call);
    } else {
        offer_operations(context, state, call);
    }
}

static void apply(secant_context *context, secant_operation operation, const double *v,
                  double *out) {
    preconditioner_state *state = context->state;
    const script_instance outer = state->instance;
    state->instance.lua = state->operating;
    if (state->factored.callee) {
        factored_apply(context, &state->factored, operation, v, out);
    } else {
        instance_allow_callees(context, refuse_call, NULL);
        parts_apply(context, state->parts, state->x, operation, v, out);
    }
    state->instance.lua = outer.lua;
    state->instance.call = outer.call;
    state->instance.called = outer.called;
}

static void carry(secant_context *context, secant_carrier *carrier) {
    preconditioner_state *state = context->state;
    instance_carry(context, carrier);
    carrier->move(carrier, &state->is_active, sizeof state->is_active);
    carrier->move(carrier, &state->proposes, sizeof state->proposes);
    if (state->proposes) {
        carrier->move(carrier, state->proposal, context->n * sizeof *state->proposal);
    }
    factored_carry(context, &state->factored, carrier);
}

const secant_plugin script_preconditioner_reader = {
    READER_THAT_CARRIES(SECANT_PRECONDITIONER, "function(x, v, run)", preconditioner_state, carry),
    .create = create,
    .precondition = precondition,
    .apply = apply,
    .takes_preconditioner = true,
};
