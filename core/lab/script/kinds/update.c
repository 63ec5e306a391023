/* An update written in Lua. */
#include "script/callees/relays.h"
#include "script/fields.h"
#include "script/kinds/readers.h"
#include "script/pairs/table.h"
#include "script/values.h"

static const table_form candidate_form = {"the pair", (const field[]){CANDIDATE_FIELDS, {0}}};

static bool create(secant_context *context) {
    if (!pairs_table_create(context)) {
        return false;
    }
    context->has_keep = !lua_isnil(instance_lua(context), SLOT_OPTIONAL);
    return true;
}

/* A host that does not read has_keep calls this for every file. */
static bool keep(secant_context *context, const secant_candidate *pair) {
    lua_State *lua = instance_begin(context, SLOT_OPTIONAL);
    if (lua_isnil(lua, -1)) {
        return secant_has_curvature(pair->ss, pair->sy, pair->yy);
    }
    fields_push(lua, &candidate_form, pair);
    instance_allow_callees(context, relay_keep, pair);
    bool kept = false;
    return instance_finish(context, 1) &&
           values_read_boolean(context, -1, "the result of keep", &kept) && kept;
}

static bool read_rank_rule(secant_context *context, int index, secant_compact *compact) {
    static const char *const keys[] = {"rank_tolerance", "rank_scaled", NULL};
    return values_check_keys(context, index, "the third result", keys) &&
           values_number_field(context, index, "rank_tolerance", &compact->rank_tolerance) &&
           values_boolean_field(context, index, "rank_scaled", &compact->rank_scaled);
}

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    lua_State *lua = instance_begin(context, SLOT_FUNCTION);
    pairs_table_push(context, pairs, NULL);
    lua_pushnumber(lua, zeta);
    instance_allow_callees(context, relay_update, NULL);
    if (!pairs_table_finish(context, 3)) {
        return;
    }
    const int psi = instance_result(context);
    const size_t columns = lua_rawlen(lua, psi);
    if (columns > 2 * pairs->count) {
        instance_blame(context, "psi has %zu rows, but %zu pairs allow only %zu", columns,
                       pairs->count, 2 * pairs->count);
    } else if (values_read_matrix(context, psi, "psi", compact->psi, columns, 2 * pairs->count) &&
               values_read_matrix(context, psi + 1, "M", compact->middle, columns, columns) &&
               read_rank_rule(context, psi + 2, compact)) {
        compact->columns = columns;
    }
}

const secant_plugin script_update_reader = {
    READER(SECANT_UPDATE, "function(pairs, zeta, run)", pairs_instance),
    .create = create,
    .keep = keep,
    .update = update,
};
