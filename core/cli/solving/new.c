#include "cli/solving/arguments.h"
#include "cli/solving/commands.h"
#include "script/baked.h"
#include "script/shipped.h"
#include "support/error.h"
#include "support/names.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MAX_NAME = 48 };

typedef struct {
    secant_kind kind;
    bool lua;
    const char *folder;
    const char *name;
    const char *source; /* the plugin's file, in the folder */
    const char *plugin; /* what a config or `check` is given, from the folder */
} scaffold;

static secant_code parse_kind(const arguments *given, secant_kind *kind, secant_error *error) {
    if (!kind_parse(given->words[0], kind)) {
        nearest_name nearest = {.typed = given->words[0]};
        for (secant_kind each = 0; secant_kind_name(each); each++) {
            nearest_offer(&nearest, secant_kind_name(each));
        }
        error_set(error, SECANT_BAD_INPUT, "unknown kind '%s'", given->words[0]);
        nearest_append(&nearest, error);
        error_append(error, "; `secant new --help` lists the kinds");
        return SECANT_BAD_INPUT;
    }
    if (given->lua && *kind != SECANT_INIT && *kind != SECANT_PROBLEM) {
        return error_set(error, SECANT_BAD_INPUT,
                         "only an init or a problem can be written in Lua");
    }
    return SECANT_OK;
}

/* The name goes into C, Lua and meson files as it is, and names a method beside `paper`. */
static secant_code check_name(const scaffold *plan, secant_registry *registry,
                              secant_error *error) {
    const char *name = plan->name;
    const size_t length = strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-");
    if (name[length] || length > MAX_NAME || !g_ascii_isalnum(name[0])) {
        return error_set(error, SECANT_BAD_INPUT,
                         "'%s' cannot name a plugin: start with a letter or digit, and use at most "
                         "%d letters, digits, '_' and '-'",
                         name, MAX_NAME);
    }
    bool taken = plan->lua && name_equal(name, "race");
    for (size_t i = 0; secant_named_method(i, NULL); i++) {
        taken = taken || name_equal(name, secant_named_method(i, NULL));
    }
    const secant_plugin *rival = secant_registry_find(registry, plan->kind, name, NULL);
    if (taken || (rival && !plan->lua && name_equal(rival->name, name))) {
        return error_set(error, SECANT_BAD_INPUT, "the name '%s' is taken; choose another", name);
    }
    return SECANT_OK;
}

static secant_code make_folder(const char *folder, secant_error *error) {
    g_autoptr(GDir) existing = g_dir_open(folder, 0, NULL);
    if (existing ? g_dir_read_name(existing) != NULL : g_file_test(folder, G_FILE_TEST_EXISTS)) {
        return error_set(error, SECANT_BAD_INPUT, "%s already exists; nothing was written", folder);
    }
    if (g_mkdir_with_parents(folder, ACCESSPERMS) != 0) {
        return error_set(error, SECANT_FAILED, "cannot make %s: %s", folder, strerror(errno));
    }
    return SECANT_OK;
}

static secant_code write_file(const scaffold *plan, const char *template, const char *file,
                              secant_error *error) {
    char path[PATH_MAX];
    g_autoptr(GString) headers = g_string_new(shipped_headers(path));
    g_string_replace(headers, "\\", "\\\\", 0);
    g_string_replace(headers, "'", "\\'", 0);
    g_autoptr(GString) text = g_string_new(baked_text(baked_templates, template));
    g_string_replace(text, "@NAME@", plan->name, 0);
    g_string_replace(text, "@KIND@", secant_kind_name(plan->kind), 0);
    g_string_replace(text, "KIND_KEY", secant_kind_name(plan->kind), 0);
    g_string_replace(text, "@PLUGIN@", plan->plugin, 0);
    g_string_replace(text, "@HEADERS@", headers->str, 0);

    g_autofree char *target = g_build_filename(plan->folder, file, NULL);
    g_autoptr(GError) failure = NULL;
    if (!g_file_set_contents(target, text->str, (gssize)text->len, &failure)) {
        return error_set(error, SECANT_FAILED, "%s", failure->message);
    }
    printf("Wrote %s\n", target);
    return SECANT_OK;
}

static secant_code write_files(const scaffold *plan, secant_error *error) {
    g_autofree char *template =
        g_strconcat(secant_kind_name(plan->kind), plan->lua ? ".lua" : ".c", NULL);
    const char *race = plan->kind == SECANT_PROBLEM ? "race_problem.lua" : "race.lua";
    secant_code code = write_file(plan, template, plan->source, error);
    if (!code && !plan->lua) {
        code = write_file(plan, "meson.build.in", "meson.build", error);
    }
    return code ? code : write_file(plan, race, "race.lua", error);
}

static char *shell_word(const char *text) {
    const bool plain = !text[strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-./")];
    return plain ? g_strdup(text) : g_shell_quote(text);
}

/* "secant" if that runs this very program, and otherwise its path. */
static char *program_word(void) {
    g_autofree char *self = realpath("/proc/self/exe", NULL);
    g_autofree char *found = g_find_program_in_path("secant");
    g_autofree char *real = found ? realpath(found, NULL) : NULL;
    return shell_word(!self || g_strcmp0(self, real) == 0 ? "secant" : self);
}

static void print_next_commands(const scaffold *plan) {
    g_autofree char *folder = shell_word(plan->folder);
    g_autofree char *program = program_word();
    printf("\nEdit %s, then:\n\n    cd %s\n", plan->source, folder);
    if (!plan->lua) {
        puts("    meson setup build\n    meson compile -C build");
    }
    printf("    %s check %s\n    %s run race.lua\n", program, plan->plugin, program);
}

static int act(const arguments *given, secant_registry *registry) {
    scaffold plan = {.lua = given->lua, .folder = given->words[1]};
    secant_error error;
    if (parse_kind(given, &plan.kind, &error)) {
        return cli_fail(&error);
    }
    g_autofree char *name = g_path_get_basename(plan.folder);
    g_autofree char *source = g_strconcat(name, plan.lua ? ".lua" : ".c", NULL);
    g_autofree char *plugin =
        plan.lua ? g_strdup(source)
                 : g_strdup_printf("build/%s-%s.so", secant_kind_name(plan.kind), name);
    plan.name = name;
    plan.source = source;
    plan.plugin = plugin;
    if (check_name(&plan, registry, &error) || make_folder(plan.folder, &error) ||
        write_files(&plan, &error)) {
        return cli_fail(&error);
    }
    print_next_commands(&plan);
    return EXIT_DONE;
}

int new_command(int argc, char **argv) {
    static const struct argp_option flags[] = {
        {"lua", FLAG_LUA, NULL, 0, "Write an init or a problem in Lua, with nothing to build", 0},
        {0}};
    static const command_form form = {
        flags,
        "KIND NAME",
        "Make the folder NAME, with a working plugin, its meson.build, and a config that races it "
        "against the method 'paper'.\v"
        "KIND is init, update, subproblem, radius, problem or solver. NAME may be a path, whose "
        "last part names the plugin. Nothing is ever overwritten.",
        2,
        2,
        act};
    return arguments_run(&form, argc, argv);
}
