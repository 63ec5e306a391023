#include "cli/plugin_flags.h"

#include "cli/command.h"
#include "script/script.h"
#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <string.h>

typedef struct {
    const command_form *form;
    arguments given;
} parsing;

/* Splits `text` in place. */
static void add_setting(struct argp_state *state, GArray *list, const char *flag, char *text) {
    char *equals = strchr(text, '=');
    if (!equals || equals == text) {
        argp_error(state, "%s takes NAME=VALUE, not '%s'", flag, text);
        return;
    }
    *equals = '\0';
    const secant_setting setting = {g_strstrip(text), g_strstrip(equals + 1)};
    for (guint i = 0; i < list->len; i++) {
        if (name_equal(settings_of(list)[i].name, setting.name)) {
            g_array_remove_index(list, i);
            break;
        }
    }
    g_array_append_val(list, setting);
}

static void add_paths(GPtrArray *paths, const char *text) {
    /* A list as in SECANT_PLUGIN_PATH, unless it is the name of one folder. */
    g_auto(GStrv) parts = g_strsplit(text, ":", g_file_test(text, G_FILE_TEST_EXISTS) ? 1 : -1);
    for (char **part = parts; *part; part++) {
        if (**part) {
            g_ptr_array_add(paths, g_strdup(*part));
        }
    }
}

static void parse_number_flag(int key, const char *text, struct argp_state *state) {
    arguments *given = &((parsing *)state->input)->given;
    guint64 seed = 0;
    if (key == FLAG_MAX_SECONDS) {
        if (!number_parse(text, &given->max_seconds) || !(given->max_seconds > 0)) {
            argp_error(state, "--max-seconds takes a positive number, not '%s'", text);
        }
    } else if (g_ascii_string_to_unsigned(text, 10, 0, UINT32_MAX, &seed, NULL)) {
        given->seed = seed;
    } else {
        argp_error(state, "--seed takes a whole number from 0 to %u, not '%s'", UINT32_MAX, text);
    }
}

static double parse_progress(const char *text, struct argp_state *state) {
    double seconds = INFINITY;
    if (!name_equal(text, "off") && !(number_parse(text, &seconds) && seconds >= 0)) {
        argp_error(state, "--progress takes seconds, from 0, or off, not '%s'", text);
    }
    return seconds;
}

static void count_words(struct argp_state *state, const parsing *parsed) {
    const command_form *form = parsed->form;
    if (parsed->given.word_count < form->least_words) {
        argp_error(state, "expected %.*s", (int)strcspn(form->usage, "\n"), form->usage);
    } else if (parsed->given.word_count > form->most_words) {
        argp_error(state, "unexpected argument '%s'", parsed->given.words[form->most_words]);
    }
}

static error_t parse_flag(int key, char *text, struct argp_state *state) {
    arguments *given = &((parsing *)state->input)->given;
    switch (key) {
    case FLAG_PLUGIN_PATH:
        add_paths(given->plugin_paths, text);
        return 0;
    case FLAG_PARAM:
        add_setting(state, given->params, "--param", text);
        return 0;
    case FLAG_SET:
        add_setting(state, given->settings, "--set", text);
        return 0;
    case FLAG_METHOD:
        given->method = text;
        return 0;
    case FLAG_POINT:
        given->point = text;
        return 0;
    case FLAG_SAVE_POINT:
        given->save_point = text;
        return 0;
    case FLAG_SAVE_STATE:
        given->save_state = text;
        return 0;
    case FLAG_RESUME:
        given->resume = text;
        return 0;
    case FLAG_WARM_START:
        given->warm_start = text;
        return 0;
    case FLAG_TRACE:
        given->trace = text;
        return 0;
    case FLAG_TRANSFORM:
        g_string_append_printf(given->transform, "%s,", text);
        return 0;
    case FLAG_KEEP_ITERATIONS:
        g_string_append_printf(given->keep_iterations, "%s,", text);
        return 0;
    case FLAG_JSON:
        given->json = true;
        return 0;
    case FLAG_MARKDOWN:
        given->markdown = true;
        return 0;
    case FLAG_LUA:
        given->lua = true;
        return 0;
    case FLAG_PYTHON:
        given->python = true;
        return 0;
    case FLAG_SEED:
    case FLAG_MAX_SECONDS:
        parse_number_flag(key, text, state);
        return 0;
    case FLAG_PROGRESS:
        given->progress = parse_progress(text, state);
        return 0;
    case ARGP_KEY_ARGS:
        given->words = state->argv + state->next;
        given->word_count = (size_t)(state->argc - state->next);
        return 0;
    case ARGP_KEY_SUCCESS:
        count_words(state, state->input);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

int arguments_run(const command_form *form, int argc, char **argv) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) params = g_array_new(false, false, sizeof(secant_setting));
    g_autoptr(GArray) settings = g_array_new(false, false, sizeof(secant_setting));
    g_autoptr(GString) transform = g_string_new(NULL);
    g_autoptr(GString) keep_iterations = g_string_new(NULL);
    parsing parsed = {form,
                      {.plugin_paths = paths,
                       .params = params,
                       .settings = settings,
                       .transform = transform,
                       .keep_iterations = keep_iterations,
                       .progress = NAN}};
    const struct argp parser = {
        .options = form->flags, .parser = parse_flag, .args_doc = form->usage, .doc = form->help};
    if (argp_parse(&parser, argc, argv, 0, NULL, &parsed)) {
        return EXIT_BAD_INPUT;
    }
    g_ptr_array_add(paths, NULL);

    secant_error error;
    secant_registry *registry = script_registry_create((const char *const *)paths->pdata, &error);
    if (!registry) {
        return cli_fail(&error);
    }
    const int status = form->act(&parsed.given, registry);
    secant_registry_destroy(registry);
    return status;
}

secant_request problem_request(const arguments *given) {
    return (secant_request){.size = sizeof(secant_request),
                            .name = given->words[0],
                            .kind = SECANT_PROBLEM,
                            .settings = settings_of(given->params),
                            .setting_count = given->params->len};
}

bool kind_parse(const char *word, secant_kind *kind) {
    for (*kind = 0; secant_kind_name(*kind); ++*kind) {
        g_autofree char *plural = g_strconcat(secant_kind_name(*kind), "s", NULL);
        if (name_equal(word, secant_kind_name(*kind)) ||
            name_equal(word, *kind == SECANT_RADIUS ? "radii" : plural)) {
            return true;
        }
    }
    return false;
}
