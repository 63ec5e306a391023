/* Where the files that a config names are, and whether those that its runs read have changed. */
#include "config/parts.h"
#include "support/names.h"

#include <string.h>

bool config_is_path(const char *text) {
    return strchr(text, '/') || name_has_extension(text, "lua|py|so|sif");
}

const char *config_resolve(sweep_config *config, const char *path) {
    g_autofree char *whole = home_resolve(&config->home, path);
    return config_keep(config, whole);
}

void config_note_file(sweep_config *config, config_recipe *recipe, const char *path) {
    recipe->files = g_slist_prepend(recipe->files, (char *)config_keep(config, path));
}

const char *config_find_data(sweep_config *config, config_recipe *recipe, const char *value) {
    const char *path = identity_may_be_file(NULL, value) ? config_resolve(config, value) : value;
    const char *found = identity_is_data(NULL, path) ? path : value;
    if (identity_is_data(NULL, found)) {
        config_note_file(config, recipe, found);
    }
    return found;
}

void config_note_plugin(sweep_config *config, config_recipe *recipe, const secant_plugin *plugin,
                        const char *source) {
    const bool foreign = identity_is_foreign(plugin);
    recipe->foreign |= foreign;
    recipe->scripted |= identity_runs_script(plugin);
    if (source || foreign) {
        config_note_file(config, recipe, source ? source : secant_plugin_origin(plugin));
    }
}

static bool is_unchanged(const sweep_config *config, const run_input *input, bool afresh) {
    const char *first = json_string_value(json_object_get(config->inputs, input->place));
    digest content = input->content;
    if (first) {
        digest_parse(first, &content);
    }
    if (!config->files || content != input->content || (first && !afresh)) {
        return content == input->content;
    }
    g_autofree char *path = identity_path(config->files, input->place);
    content = identity_content(config->files, path);
    if (!first) {
        char text[DIGEST_TEXT_SIZE];
        json_object_set_new(config->inputs, input->place,
                            json_string(digest_format(content, text)));
    }
    return content == input->content;
}

bool config_inputs_changed(const sweep_config *config, inputs_reader *inputs, bool afresh) {
    while (inputs_next(inputs)) {
        if (!is_unchanged(config, &inputs->input, afresh)) {
            return true;
        }
    }
    return false;
}
