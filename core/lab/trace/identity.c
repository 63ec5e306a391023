#include "trace/identity.h"

#include "program/kinds.h"
#include "script/script.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"
#include "support/text.h"

#include <errno.h>
#include <glib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    digest content;
    struct stat status;
    bool looks_around; /* a script that may load files from its own folder */
} known_file;

struct identity {
    char *folder;
    GHashTable *files;  /* path → known_file, as it was when it entered an id */
    GHashTable *latest; /* the same, as identity_content last found it */
};

static const char folder_mark[] = "$CONFIG";

identity *identity_create(const char *folder) {
    identity *known = g_new(identity, 1);
    known->folder = g_strdup(folder);
    known->files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    known->latest = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    return known;
}

void identity_destroy(identity *known) {
    if (known) {
        g_hash_table_unref(known->files);
        g_hash_table_unref(known->latest);
        g_free(known->folder);
        g_free(known);
    }
}

char *identity_place(const identity *known, const char *path) {
    const size_t length = known->folder ? strlen(known->folder) : 0;
    const bool below =
        known->folder && g_str_has_prefix(path, known->folder) && path[length] == '/';
    g_autofree char *escaped = g_uri_escape_string(below ? path + length : path, "/", true);
    return g_strconcat(below ? folder_mark : "", escaped, NULL);
}

char *identity_path(const identity *known, const char *place) {
    const bool below = g_str_has_prefix(place, folder_mark);
    g_autofree char *rest =
        g_uri_unescape_string(below ? place + strlen(folder_mark) : place, NULL);
    return g_strconcat(below ? known->folder : "", rest, NULL);
}

/* Lua is hashed as it is decoded, so its encoding and line ends do not count. */
static secant_code hash_file(const char *path, known_file *file, secant_error *error) {
    size_t length = 0;
    g_autofree char *code = name_has_extension(path, "lua") ? text_read(path, &length, NULL) : NULL;
    if (code) {
        file->content = digest_bytes(0, code, length);
        file->looks_around =
            g_regex_match_simple("require|dofile|loadfile|getinfo|package", code, G_REGEX_RAW, 0);
    } else if (digest_file(path, &file->content)) {
        file->looks_around = name_has_extension(path, "py");
    } else {
        return error_set(error, SECANT_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    }
    return SECANT_OK;
}

static secant_code read_file(const char *path, known_file *file, secant_error *error) {
    *file = (known_file){0};
    stat(path, &file->status);
    return hash_file(path, file, error);
}

secant_code identity_file(identity *known, const char *path, digest *sum, secant_error *error) {
    known_file *file = g_hash_table_lookup(known->files, path);
    if (!file) {
        known_file fresh;
        const secant_code code = read_file(path, &fresh, error);
        if (code) {
            return code;
        }
        file = g_memdup2(&fresh, sizeof fresh);
        g_hash_table_insert(known->files, g_strdup(path), file);
    }
    *sum = digest_word(*sum, file->content);
    return SECANT_OK;
}

/* Two copies of a script in one config are different plugins, if each loads its own neighbours. */
static void add_script_folder(identity *known, const char *path, digest *sum) {
    const known_file *file = g_hash_table_lookup(known->files, path);
    if (!known->folder || !file || !file->looks_around) {
        return;
    }
    g_autofree char *place = identity_place(known, path);
    g_autofree char *folder = g_path_get_dirname(place);
    if (!g_str_equal(folder, folder_mark)) {
        *sum = digest_text(*sum, folder);
    }
}

static bool looks_same(const struct stat *now, const known_file *file) {
    return file && now->st_ino == file->status.st_ino && now->st_size == file->status.st_size &&
           memcmp(&now->st_ctim, &file->status.st_ctim, sizeof now->st_ctim) == 0;
}

static bool may_have_changed(const char *path, const known_file *file) {
    struct stat now = {0};
    stat(path, &now);
    /* A shared object that is loaded outlives its name. */
    const bool outlives = now.st_ino != file->status.st_ino && name_has_extension(path, "so");
    return !outlives && !looks_same(&now, file);
}

digest identity_content(identity *known, const char *path) {
    struct stat now;
    if (stat(path, &now) != 0 || !S_ISREG(now.st_mode)) {
        return 0;
    }
    known_file *file = g_hash_table_lookup(known->latest, path);
    if (!looks_same(&now, file)) {
        file = g_new(known_file, 1);
        read_file(path, file, NULL);
        g_hash_table_insert(known->latest, g_strdup(path), file);
    }
    return file->content;
}

digest identity_first_content(identity *known, const char *path) {
    const known_file *file = g_hash_table_lookup(known->files, path);
    return file ? file->content : identity_content(known, path);
}

bool identity_changed(identity *known, const char *path) {
    known_file *file = g_hash_table_lookup(known->files, path);
    if (!file || !may_have_changed(path, file)) {
        return false;
    }
    known_file fresh;
    if (read_file(path, &fresh, NULL) || fresh.content != file->content) {
        return true;
    }
    *file = fresh;
    return false;
}

bool identity_may_be_file(const secant_plugin *reader, const char *value) {
    double number = 0;
    const bool is_unwatched = reader && !script_is_plugin(reader);
    return (is_unwatched || strpbrk(value, "./")) && !number_parse(value, &number);
}

bool identity_is_data(const secant_plugin *reader, const char *value) {
    return identity_may_be_file(reader, value) && g_file_test(value, G_FILE_TEST_IS_REGULAR);
}

static secant_code add_value(identity *known, const secant_plugin *reader, const char *value,
                             digest *sum, secant_error *error) {
    if (!identity_is_data(reader, value)) {
        *sum = digest_text(*sum, value);
        return SECANT_OK;
    }
    g_autofree char *name = g_path_get_basename(value);
    *sum = digest_text(*sum, name);
    return identity_file(known, value, sum, error);
}

static secant_code add_plugin(identity *known, const secant_plugin *plugin, digest *sum,
                              secant_error *error) {
    *sum = digest_text(*sum, plugin->name);
    const bool in_program = script_is_plugin(plugin);
    return identity_file(known, in_program ? "/proc/self/exe" : secant_plugin_origin(plugin), sum,
                         error);
}

/* The plugin that gets a setting as text; NULL if there is none. */
static const secant_plugin *reader_of(const secant_method *method, const secant_value *value) {
    const secant_part *part = NULL;
    for (size_t i = 0; value->type == SECANT_TEXT && (part = secant_method_part(method, i)); i++) {
        if (g_str_has_prefix(value->key, part->prefix)) {
            return part->plugin;
        }
    }
    return NULL;
}

static secant_code add_part(identity *known, const secant_part *part, digest *sum,
                            secant_error *error) {
    *sum = digest_word(*sum, part->plugin->kind);
    secant_code code = add_plugin(known, part->plugin, sum, error);
    if (!code && part->source) {
        code = identity_file(known, part->source, sum, error);
        add_script_folder(known, part->source, sum);
    }
    return code;
}

/* Settings are summed, so that the order in which they were given does not count. That of a chain
 * does. */
secant_code identity_method(identity *known, const secant_method *method, digest *result,
                            secant_error *error) {
    *result = 0;
    secant_code code = identity_file(known, secant_library_path(), result, error);
    const secant_part *part = NULL;
    for (size_t i = 0; !code && (part = secant_method_part(method, i)); i++) {
        code = add_part(known, part, result, error);
    }
    const secant_value *value = NULL;
    for (size_t i = 0; !code && (value = secant_method_value(method, i)); i++) {
        if (!kind_named(value->key, NULL)) {
            digest setting = digest_text(0, value->key);
            code = add_value(known, reader_of(method, value), value->text, &setting, error);
            *result += setting;
        }
    }
    return code;
}

static secant_code add_parameters(identity *known, const secant_context *problem, digest *sum,
                                  secant_error *error) {
    const secant_option *options = problem->plugin->options;
    for (size_t i = 0; options && options[i].name; i++) {
        *sum = digest_bytes(*sum, &problem->options[i], sizeof(double));
    }
    secant_code code = SECANT_OK;
    for (size_t i = 0; !code && i < problem->extra_count; i++) {
        digest setting = digest_text(0, problem->extra[i].name);
        code = add_value(known, problem->plugin, problem->extra[i].value, &setting, error);
        *sum += setting;
    }
    return code;
}

secant_code identity_problem(identity *known, const secant_context *problem, problem_digests *found,
                             secant_error *error) {
    const secant_plugin *plugin = problem->plugin;
    digest sum = digest_text(0, plugin->name);
    if (add_parameters(known, problem, &sum, error) ||
        (problem->source && identity_file(known, problem->source, &sum, error))) {
        return error->code;
    }
    *found = (problem_digests){sum, sum};
    const secant_code code = add_plugin(known, plugin, &found->build, error);
    if (identity_is_foreign(plugin)) {
        found->content = found->build;
    }
    if (problem->source) {
        add_script_folder(known, problem->source, &found->build);
    }
    return code;
}

bool identity_is_foreign(const secant_plugin *plugin) {
    return !script_is_plugin(plugin) && !secant_plugin_is_shipped(plugin);
}

bool identity_runs_python(const secant_plugin *plugin) {
    return secant_plugin_is_shipped(plugin) && g_strcmp0(plugin->extension, "py") == 0;
}

bool identity_runs_script(const secant_plugin *plugin) {
    return script_is_plugin(plugin) || identity_runs_python(plugin);
}

digest identity_start(size_t n, const double *x) { return digest_bytes(0, x, n * sizeof *x); }

digest identity_run(digest problem, digest method, uint64_t seed) {
    return digest_word(digest_word(problem, method), seed);
}
