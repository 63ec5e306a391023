/* A config's values, held as JSON. A `place` such as "methods[2].init" starts every message. */
#ifndef SECANT_CONFIG_VALUE_H
#define SECANT_CONFIG_VALUE_H

#include "support/number.h"

#include <secant/plugin.h>

#include <jansson.h>
#include <lua.h>
#include <secant/types.h>

enum { PLACE_SIZE = 256 };

/* A table with both keys and a list holds its list under this key. */
#define VALUE_ITEMS ""

/* Turns the function on top of the stack into a name. Returns NULL on failure. */
typedef const char *(*function_namer)(void *user, lua_State *lua, secant_kind kind,
                                      secant_error *error);

/* Converts the value on top of the stack. An empty table becomes a list, and a number that is not
 * finite becomes text. A function may stand only under a kind of plugin, and only with a `namer`.
 * Returns NULL on failure. */
json_t *value_from_lua(lua_State *lua, const char *place, function_namer namer, void *user,
                       secant_error *error);

/* Each writes the place of a member, and returns it. `index` counts from 0. */
char *place_of_key(char member[PLACE_SIZE], const char *place, const char *key);
char *place_of_item(char member[PLACE_SIZE], const char *place, size_t index);

/* Reports that `value`, which may be NULL, is not what was `expected`. */
secant_code value_refuse(const json_t *value, const char *place, const char *expected,
                         secant_error *error);

/* Accepts NULL, or a table whose keys are all among `keys`, which ends with NULL. */
secant_code value_check_keys(const json_t *table, const char *place, const char *const *keys,
                             secant_error *error);

/* Text, a number or a boolean, as a user would type it; NULL for anything else. */
const char *value_text(const json_t *value, char buffer[NUMBER_TEXT_SIZE]);

typedef struct {
    double min, max;
    bool whole;
} value_range;

/* Each reads table[key], and leaves the result alone if it is absent. */
secant_code value_number(const json_t *table, const char *place, const char *key, value_range range,
                         double *number, secant_error *error);
secant_code value_string(const json_t *table, const char *place, const char *key, const char **text,
                         secant_error *error);
secant_code value_boolean(const json_t *table, const char *place, const char *key, bool *truth,
                          secant_error *error);

/* A size such as "500M" or "2 GiB". */
secant_code value_bytes(const json_t *table, const char *place, const char *key, double *bytes,
                        secant_error *error);

/* The table that a flag's value stands for: "5, rotate noise=1e-3" is Lua's { 5, rotate = true,
 * noise = 1e-3 }. */
json_t *value_from_flag(const char *text);

typedef secant_code (*value_visitor)(void *user, const json_t *entry, const char *place,
                                     secant_error *error);

/* Visits the entries of a list and of the lists in it, none of which may be empty. */
secant_code value_each(const json_t *list, const char *place, value_visitor visit, void *user,
                       secant_error *error);

#endif
