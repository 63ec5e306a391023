/* A Lua plugin within one run. It has a Lua state of its own, so runs share nothing. The kinds of
 * a file of the key `use` have a thread each, in the state of the first. */
#ifndef SECANT_SCRIPT_INSTANCE_H
#define SECANT_SCRIPT_INSTANCE_H

#include "script/script.h"

/* The bottom of the state's stack, after instance_create. Each kind adds its own slots. */
enum {
    SLOT_RUN = 1,
    SLOT_FUNCTION,
    SLOT_OPTIONAL,
    SLOT_CONTRACT,
    SLOT_FLAG,
    SLOT_START,
    SLOT_LOWER,
    SLOT_UPPER,
    SLOT_HESSP,
    SLOT_TRUE_F,
    SLOT_FAMILY,
    SLOT_PRECONDITIONER,
    SLOT_HANDLER,
    SLOT_FIRST_FREE
};

/* Does the work of `run.call` for one kind. The stack holds the callee's name and room for two
 * arguments. Returns the number of results. */
typedef int (*script_relay)(lua_State *lua, secant_context *caller, secant_context *callee);

enum { RELAY_ARGUMENTS = 3, MOST_CALLEES = 16 };

/* The first member of each Lua plugin's state. */
typedef struct {
    lua_State *lua;
    int slots;  /* the stack's height between calls */
    int called; /* the slot of the last function that was called, or 0 */
    void (*free_own)(secant_context *context); /* optional: what the kind holds beside these */
    struct {
        script_relay relay; /* NULL between calls */
        const void *given;  /* by the host, for the relay */
        const void *first_argument;
    } call;
    secant_context *callees[MOST_CALLEES];
    size_t callee_count;
} script_instance;

/* What an inline function's plugin has as its `data`. */
typedef struct {
    char *program; /* that rebuilds the function */
    size_t length;
    char *file; /* that holds the function */
} script_snapshot;

bool instance_create(secant_context *context);
void instance_destroy(secant_context *context);
bool instance_describe(secant_context *context, secant_fact_sink emit, void *sink);
void instance_carry(secant_context *context, secant_carrier *carrier);

/* Clears what the last call left, and pushes the function in a slot. Push its arguments next. */
lua_State *instance_begin(secant_context *context, int slot);

/* Lets that call use `run.call`. */
static inline void instance_allow_callees(secant_context *context, script_relay relay,
                                          const void *given) {
    script_instance *instance = context->state;
    instance->call.relay = relay;
    instance->call.given = given;
}

/* Calls that function, with `run` as its last argument. The results then start at
 * instance_result. On failure it fails the run. */
bool instance_finish(secant_context *context, int results);

static inline lua_State *instance_lua(const secant_context *context) {
    return ((const script_instance *)context->state)->lua;
}

/* The plugin whose Lua state this one is in, or NULL if the state is its own. */
static inline const secant_context *partner_of(const secant_context *context) {
    return SECANT_HAS(context, partner) ? context->partner : NULL;
}

static inline int instance_result(const secant_context *context) {
    return ((const script_instance *)context->state)->slots + 1;
}

/* Fails the run with a message that starts with the file and line of the function that was
 * called last. */
bool instance_blame(secant_context *context, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
