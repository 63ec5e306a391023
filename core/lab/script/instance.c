#include "script/instance.h"

#include "script/callees/callees.h"
#include "script/fields.h"
#include "script/files.h"
#include "script/modules.h"
#include "script/requests.h"
#include "support/error.h"

#include <stdarg.h>
#include <string.h>

/* For any kind's own slots, and for reading what a call returns. */
enum { STACK_ROOM = 64 };

enum { LOADED_SLOTS = SLOT_HANDLER - 1 };

typedef struct {
    secant_context *context;
    secant_fact_sink emit; /* NULL when the plugin is started, not described */
    void *sink;
} load_request;

static int trace_value(lua_State *lua) {
    secant_context *context = lua_touserdata(lua, lua_upvalueindex(1));
    const char *name = luaL_checkstring(lua, 1);
    const double value = lua_isboolean(lua, 2) ? lua_toboolean(lua, 2) : luaL_checknumber(lua, 2);
    context->host->trace(context, name, value);
    return 0;
}

static int emit_fact(lua_State *lua) {
    const load_request *request = lua_touserdata(lua, lua_upvalueindex(1));
    request->emit(request->sink, luaL_checkstring(lua, 1), luaL_checkstring(lua, 2));
    return 0;
}

static const table_form run_form = {"run",
                                    (const field[]){FIELD(secant_run, iteration, FIELD_COUNT),
                                                    FIELD(secant_run, evaluations, FIELD_COUNT),
                                                    FIELD(secant_run, f, FIELD_REAL),
                                                    FIELD(secant_run, gnorm, FIELD_REAL),
                                                    FIELD(secant_run, radius, FIELD_REAL),
                                                    FIELD(secant_run, rho, FIELD_REAL),
                                                    FIELD(secant_run, accepted, FIELD_BOOLEAN),
                                                    FIELD(secant_run, exact, FIELD_BOOLEAN),
                                                    FIELD(secant_run, zeta, FIELD_REAL),
                                                    FIELD(secant_run, zeta_c, FIELD_REAL),
                                                    FIELD(secant_run, sy, FIELD_REAL),
                                                    FIELD(secant_run, sbs, FIELD_REAL),
                                                    LATE_FIELD(secant_run, pairs, FIELD_SIZE),
                                                    ELSEWHERE(n),
                                                    ELSEWHERE(memory),
                                                    ELSEWHERE(options),
                                                    ELSEWHERE(state),
                                                    ELSEWHERE(trace),
                                                    ELSEWHERE(f_at),
                                                    ELSEWHERE(fg_at),
                                                    ELSEWHERE(hessp),
                                                    ELSEWHERE(call),
                                                    {0}}};

/* `call` enters the table when it is first read, unless the script has its own field of that name.
 */
static bool index_call(lua_State *lua, secant_context *context) {
    if (lua_type(lua, 2) != LUA_TSTRING || strcmp(lua_tostring(lua, 2), "call") != 0 ||
        !lua_istable(lua, 1) || fields_is_own(lua, "call")) {
        return false;
    }
    callees_push_call(lua, context, 1);
    lua_pushvalue(lua, 2);
    lua_pushvalue(lua, -2);
    lua_rawset(lua, 1);
    return true;
}

/* The run's numbers are read when they are asked for, so a plugin pays only for those that it uses.
 */
static int index_run(lua_State *lua) {
    secant_context *context = lua_touserdata(lua, lua_upvalueindex(1));
    return requests_index(lua, context) || index_call(lua, context)
               ? 1
               : fields_index(lua, &run_form, context->run);
}

static void push_run(lua_State *lua, secant_context *context) {
    lua_createtable(lua, 0, 8);
    lua_newtable(lua);
    lua_setfield(lua, -2, "options");
    lua_newtable(lua);
    lua_setfield(lua, -2, "state");
    lua_pushlightuserdata(lua, context);
    lua_pushcclosure(lua, trace_value, 1);
    lua_setfield(lua, -2, "trace");
    if (context->plugin->kind != SECANT_PROBLEM) {
        lua_pushinteger(lua, (lua_Integer)context->n);
        lua_setfield(lua, -2, "n");
        lua_pushinteger(lua, (lua_Integer)context->memory);
        lua_setfield(lua, -2, "memory");
    }
    fields_push_metatable(lua, index_run, context);
    lua_setmetatable(lua, -2);
}

static void push_settings(lua_State *lua, const secant_context *context) {
    lua_newtable(lua);
    for (size_t i = 0; i < context->extra_count; i++) {
        lua_newtable(lua);
        lua_pushstring(lua, context->extra[i].name);
        lua_setfield(lua, -2, "name");
        lua_pushstring(lua, context->extra[i].value);
        lua_setfield(lua, -2, "value");
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static void push_chunk(lua_State *lua, const secant_context *context) {
    const script_snapshot *snapshot = context->plugin->data;
    secant_error error;
    if (snapshot) {
        modules_compile(lua, snapshot->program, snapshot->length, "=secant");
    } else if (script_load(lua, context->source, &error)) {
        lua_pushstring(lua, error.message);
        lua_error(lua);
    }
}

/* Takes a load_request and the module `definition`; returns the slots. */
static int load_protected(lua_State *lua) {
    const load_request *request = lua_touserdata(lua, 1);
    secant_context *context = request->context;
    push_run(lua, context);
    lua_getfield(lua, 2, request->emit ? "describe" : partner_of(context) ? "join" : "start");
    lua_pushstring(lua, secant_kind_name(context->plugin->kind));
    lua_pushvalue(lua, 3);
    if (!partner_of(context)) {
        push_chunk(lua, context);
        fields_note_chunk(lua);
        push_settings(lua, context);
        lua_pushboolean(lua, SECANT_HAS(context, from_use) && context->from_use);
        lua_pushvalue(lua, 1);
        lua_pushcclosure(lua, emit_fact, 1);
    }
    lua_call(lua, lua_gettop(lua) - 4, LOADED_SLOTS - SLOT_RUN);
    return LOADED_SLOTS;
}

/* The kinds of one file call each other through the engine, so each needs a stack of its own. */
static lua_State *open_state(secant_context *context, const char *file, secant_error *error) {
    if (partner_of(context)) {
        lua_State *shared = instance_lua(partner_of(context));
        lua_State *thread = lua_newthread(shared);
        luaL_ref(shared, LUA_REGISTRYINDEX);
        return thread;
    }
    lua_State *lua = script_open(file, context->seed, error);
    if (lua) {
        files_set_owner(lua, context);
    }
    return lua;
}

static void close_state(const secant_context *context, lua_State *lua) {
    if (lua && !partner_of(context)) {
        lua_close(lua);
    }
}

static const char *file_of(const secant_context *context) {
    const script_snapshot *snapshot = context->plugin->data;
    return snapshot ? snapshot->file : context->source;
}

/* Returns a state that holds the slots, or NULL after it has failed the run. */
static lua_State *load(load_request *request) {
    secant_context *context = request->context;
    const char *file = file_of(context);
    if (!file) {
        context->host->fail(context, "give the path of a Lua file, such as mine.lua");
        return NULL;
    }
    secant_error error;
    lua_State *lua = open_state(context, file, &error);
    if (lua) {
        lua_pushcfunction(lua, load_protected);
        lua_pushlightuserdata(lua, request);
        if (!modules_push(lua, "definition", &error) &&
            !script_call(lua, 2, LOADED_SLOTS, &error)) {
            script_push_handler(lua);
            return lua;
        }
        close_state(context, lua);
    }
    if (!strstr(error.message, file)) {
        error_prefix(&error, "%s: ", file);
    }
    context->host->fail(context, "%s", error.message);
    return NULL;
}

bool instance_create(secant_context *context) {
    script_instance *instance = context->state;
    instance->lua = load(&(load_request){.context = context});
    if (!instance->lua) {
        return false;
    }
    if (!lua_checkstack(instance->lua, STACK_ROOM)) {
        return context->host->fail(context, "out of memory");
    }
    instance->slots = lua_gettop(instance->lua);
    context->contract = (secant_contract)lua_tointeger(instance->lua, SLOT_CONTRACT);
    const bool has_flag = lua_toboolean(instance->lua, SLOT_FLAG);
    context->lean = has_flag && context->plugin->kind == SECANT_EIGENVALUES;
    context->sees_every_step = has_flag && context->plugin->kind == SECANT_PROJECTION;
    return true;
}

void instance_destroy(secant_context *context) {
    const script_instance *instance = context->state;
    if (instance) {
        if (instance->free_own) {
            instance->free_own(context);
        }
        callees_stop(context);
        close_state(context, instance->lua);
    }
}

bool instance_describe(secant_context *context, secant_fact_sink emit, void *sink) {
    lua_State *lua = load(&(load_request){context, emit, sink});
    close_state(context, lua);
    return lua != NULL;
}

lua_State *instance_begin(secant_context *context, int slot) {
    script_instance *instance = context->state;
    instance->called = slot;
    lua_settop(instance->lua, instance->slots);
    lua_pushvalue(instance->lua, slot);
    return instance->lua;
}

bool instance_finish(secant_context *context, int results) {
    script_instance *instance = context->state;
    lua_pushvalue(instance->lua, SLOT_RUN);
    const int arguments = lua_gettop(instance->lua) - instance_result(context);
    instance->call.first_argument = lua_topointer(instance->lua, -arguments);
    secant_error error;
    const secant_code code =
        script_call_under(instance->lua, SLOT_HANDLER, arguments, results, &error);
    instance->call.relay = NULL;
    return !code || context->host->fail(context, "%s", error.message);
}

bool instance_blame(secant_context *context, const char *format, ...) {
    char message[SECANT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    const script_instance *instance = context->state;
    const int slot = instance->called ? instance->called : SLOT_FUNCTION;
    if (!lua_checkstack(instance->lua, 1) || !lua_isfunction(instance->lua, slot)) {
        return context->host->fail(context, "%s: %s", file_of(context), message);
    }
    lua_Debug place;
    lua_pushvalue(instance->lua, slot);
    lua_getinfo(instance->lua, ">S", &place);
    const char *file = place.source[0] == '@' ? place.source + 1 : place.short_src;
    return context->host->fail(context, "%s:%d: %s", file, place.linedefined, message);
}
