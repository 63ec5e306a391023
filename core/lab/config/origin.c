/* The files that a config reads as it loads, and those that it names. */
#include "config/parts.h"
#include "script/files.h"
#include "trace/used_files.h"

static bool hear(secant_context *listener, secant_use use, const char *path) {
    if (use == SECANT_LOADS || use == SECANT_READS) {
        g_ptr_array_add(listener->state, g_strdup(path));
    }
    return true;
}

void config_listen(lua_State *lua, config_host *host) {
    static const secant_host ears = {.size = sizeof ears, .uses = hear};
    host->listener =
        (secant_context){.size = sizeof(secant_context), .host = &ears, .state = host->read};
    files_set_owner(lua, &host->listener);
}

void config_note_origin(sweep_config *config, const GPtrArray *read) {
    g_autofree char *folder = path_real_folder(config->path);
    g_autofree char *name = g_path_get_basename(config->path);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *place = identity_place(config->files, path);
    const char *collection = g_getenv("MASTSIF");
    g_autofree char *whole =
        collection && *collection ? g_canonicalize_filename(collection, NULL) : NULL;
    config->origin = used_files_new(config->folder);
    json_object_set_new(config->origin, "config", json_string(place));
    const config_home *home = &config->home;
    used_files_set_path(config->origin, "home",
                        home->user_home ? home->user_home : g_get_home_dir());
    used_files_set_path(config->origin, "mirror", home->mirror);
    used_files_set_path(config->origin, "root", home->root);
    used_files_set_path(config->origin, "MASTSIF", whole);
    used_files_add_path(config->origin, config->files, path);
    for (guint i = 0; i < read->len; i++) {
        used_files_add_path(config->origin, config->files, read->pdata[i]);
    }
}

void config_list_files(const sweep_config *config) {
    const guint problems = config->problems->len;
    for (guint i = 0; i < problems + config->methods->len; i++) {
        const config_recipe *recipe = i < problems
                                          ? &config_problem_at(config, i)->recipe
                                          : &config_method_at(config, i - problems)->recipe;
        for (const GSList *file = recipe->files; file; file = file->next) {
            used_files_add_path(config->origin, config->files, file->data);
        }
    }
}
