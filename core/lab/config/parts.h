/* What the files that read a config share. */
#ifndef SECANT_CONFIG_PARTS_H
#define SECANT_CONFIG_PARTS_H

#include "config/config.h"
#include "program/path.h"

enum { LABEL_SIZE = 1024 };

/* What the functions that a config calls need. */
typedef struct {
    const char *path;
    const char *const *plugin_paths;
    secant_registry *registry; /* NULL until one of them needs it */
    const config_home *home;
    GPtrArray *read; /* the paths that it has tried to load or read */
    secant_context listener;
} config_host;

/* Has the state add to host->read; and starts config->origin from that. */
void config_listen(lua_State *lua, config_host *host);
void config_note_origin(sweep_config *config, const GPtrArray *read);

void config_set_globals(lua_State *lua, config_host *host);

/* Runs the config within the limits on time and memory, and leaves its table on the stack. Returns
 * NULL on failure. */
lua_State *config_evaluate(config_host *host, secant_error *error);

/* Lua's `grid`. */
int config_grid(lua_State *lua);

/* Lua's `locate`. Its upvalue is the config_host. */
int config_locate(lua_State *lua);

/* For qsort, on pointers to text: the order in which a method's name lists its keys. */
int label_compare_keys(const void *a, const void *b);

/* Adds one setting to a method's name. */
void label_append(char label[LABEL_SIZE], const char *key, const char *value);

secant_code config_read_problems(sweep_config *config, const json_t *list, secant_error *error);
/* Replaces each problem by one for each problem_transform. */
void config_transform_problems(sweep_config *config, const GArray *transforms);
secant_code config_read_methods(sweep_config *config, const json_t *list, secant_error *error);

/* Returns NULL on failure. */
secant_context *config_open_problem(const sweep_config *config, const config_recipe *recipe,
                                    uint64_t seed, bool skip_create, secant_error *error);

/* Moves `family` and `start_point` out of the parameters, of which `typed` has the values as they
 * were written. */
void config_take_own_keys(sweep_config *config, config_problem *problem, GArray *typed);

/* A list of finite numbers, as the text that stands for it; NULL for anything else. */
const char *config_start_text(sweep_config *config, const json_t *list);

/* Adds the problem's start, if it has one, to its digest. */
secant_code config_hash_start(const sweep_config *config, config_problem *problem,
                              secant_error *error);

/* Whether text that may name a plugin names a file. */
bool config_is_path(const char *text);

/* The absolute form of a path that the config gives. */
const char *config_resolve(sweep_config *config, const char *path);

/* A setting's value as its plugin is to get it: the absolute path, if it names a data file beside
 * the config. The recipe notes the file. */
const char *config_find_data(sweep_config *config, config_recipe *recipe, const char *value);

/* Notes that a recipe's id holds a file. */
void config_note_file(sweep_config *config, config_recipe *recipe, const char *path);

/* Notes that a recipe runs a plugin, on the file `source` or NULL. */
void config_note_plugin(sweep_config *config, config_recipe *recipe, const secant_plugin *plugin,
                        const char *source);

/* The text for the key `pairs`, with absolute paths if `resolve`; NULL if the value is no chain. */
const char *config_chain_text(sweep_config *config, const json_t *value, bool resolve);

/* Whether a method's key is for the engine. */
bool config_is_setting(const char *key);

/* Adds the config's `stop`, then the entry's own settings, to recipe->settings. */
secant_code config_read_recipe(sweep_config *config, const json_t *entry, const char *place,
                               config_recipe *recipe, secant_error *error);

#endif
