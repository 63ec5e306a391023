/* A diagonal scaling written in Lua. */
#include "script/callees/relays.h"
#include "script/fields.h"
#include "script/kinds/readers.h"
#include "script/values.h"

typedef struct {
    script_instance instance;
    double *diagonal;
} scaling_state;

static const table_form point_form = {"point", (const field[]){POINT_FIELDS, {0}}};

static bool create(secant_context *context) {
    scaling_state *state = context->state;
    state->diagonal = context->host->allocate(context, context->n, sizeof(double));
    return state->diagonal && instance_create(context);
}

static void scale(secant_context *context, secant_scaling *scaling) {
    const scaling_state *state = context->state;
    lua_State *lua = instance_begin(context, SLOT_FUNCTION);
    const double *const vectors[] = {scaling->x, scaling->g, scaling->s, scaling->y};
    fields_push(lua, &point_form, scaling);
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors && vectors[i]; i++) {
        values_push_list(lua, vectors[i], context->n);
        lua_setfield(lua, -2, point_form.fields[i].name);
    }
    instance_allow_callees(context, relay_scaling, scaling);
    if (instance_finish(context, 1) && lua_toboolean(lua, -1) &&
        values_read_list(context, -1, "the diagonal", state->diagonal, context->n)) {
        scaling->assign(scaling, state->diagonal);
    }
}

const secant_plugin script_scaling_reader = {
    READER(SECANT_SCALING, "function(point, run)", scaling_state),
    .create = create,
    .scaling = scale,
};
