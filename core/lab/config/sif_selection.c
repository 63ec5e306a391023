#include "config/sif_selection.h"

#include "support/error.h"
#include "support/names.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

/* An integer parameter for which the file suggests several values. */
typedef struct {
    char *name, *value;
    char **suggested; /* in rising order */
} size_parameter;

typedef struct {
    secant_registry *registry;
    const sif_criteria *criteria;
    const char *path;
    char *classification;
    GArray *parameters;
    char *last_value;
    GArray *settings;
    bool other_bounds;    /* whether some size has had bounds, or none, against the criteria */
    secant_error failure; /* the last refusal */
} candidate;

typedef enum { CHOSEN, OTHER_CLASS, OTHER_SIZE, OTHER_BOUNDS, REFUSED, VERDICT_COUNT } verdict;

static void clear_parameter(void *item) {
    size_parameter *parameter = item;
    g_free(parameter->name);
    g_free(parameter->value);
    g_strfreev(parameter->suggested);
}

static void note_fact(void *sink, const char *key, const char *value) {
    candidate *file = sink;
    if (strcmp(key, "classification") == 0) {
        g_free(file->classification);
        file->classification = g_ascii_strup(value, -1);
    } else if (g_str_has_prefix(key, "parameter ")) {
        g_free(file->last_value);
        file->last_value = g_strdup(value);
    } else if (g_str_has_prefix(key, "suggested ") && strchr(value, ' ') &&
               value[strspn(value, "0123456789 ")] == '\0') {
        const size_parameter parameter = {g_strdup(strchr(key, ' ') + 1),
                                          g_strdup(file->last_value), g_strsplit(value, " ", -1)};
        g_array_append_val(file->parameters, parameter);
    }
}

static secant_context *open_file(candidate *file, bool skip_create) {
    const secant_request request = {.size = sizeof request,
                                    .name = file->path,
                                    .kind = SECANT_PROBLEM,
                                    .settings = (const secant_setting *)file->settings->data,
                                    .setting_count = file->settings->len,
                                    .skip_create = skip_create};
    return secant_context_create(file->registry, &request, &file->failure);
}

static bool describe(candidate *file) {
    secant_context *context = open_file(file, true);
    if (context && context->plugin->describe &&
        !context->plugin->describe(context, note_fact, file)) {
        error_set(&file->failure, SECANT_BAD_INPUT, "%s", secant_context_failure(context));
    }
    secant_context_destroy(context);
    return !file->failure.code;
}

/* The n that the current settings give; 0 if the file is refused with them, or its bounds are not
 * wanted. */
static double load_size(candidate *file) {
    secant_context *context = open_file(file, false);
    const sif_bounds unwanted =
        context && (context->lower || context->upper) ? WITHOUT_BOUNDS : WITH_BOUNDS;
    const bool fits = context && file->criteria->bounds != unwanted;
    const double n = fits ? (double)context->n : 0;
    file->other_bounds |= context && !fits;
    secant_context_destroy(context);
    return n;
}

/* A dot is CUTEst's own wildcard. */
static bool has_class(const candidate *file) {
    if (!file->criteria->classification) {
        return true;
    }
    g_autofree char *start = g_ascii_strup(file->criteria->classification, -1);
    g_autofree char *pattern = g_strdelimit(g_strconcat(start, "*", NULL), ".", '?');
    return g_pattern_match_simple(pattern, file->classification ? file->classification : "");
}

static bool in_range(const sif_criteria *criteria, double n) {
    return n > 0 && n >= criteria->min_n && n <= criteria->max_n;
}

/* Lists of equal length belong together, as the rows and columns of a matrix do, so each of them
 * takes its k-th value. Returns whether that differs from the file's own values. */
static bool take_suggestion(candidate *file, guint list_length, guint k) {
    bool differs = false;
    g_array_set_size(file->settings, 0);
    for (guint i = 0; i < file->parameters->len; i++) {
        const size_parameter *parameter = &g_array_index(file->parameters, size_parameter, i);
        if (g_strv_length(parameter->suggested) == list_length) {
            const secant_setting setting = {parameter->name, parameter->suggested[k]};
            g_array_append_val(file->settings, setting);
            differs = differs || g_strcmp0(setting.value, parameter->value) != 0;
        }
    }
    return differs;
}

/* Leaves the settings of the smallest suggested size that is in range. */
static bool find_size(candidate *file, double own_n) {
    for (guint i = 0; i < file->parameters->len; i++) {
        guint length = g_strv_length(g_array_index(file->parameters, size_parameter, i).suggested);
        for (guint k = 0; k < length; k++) {
            if (!take_suggestion(file, length, k)) {
                continue;
            }
            const double n = load_size(file);
            if (in_range(file->criteria, n)) {
                return true;
            }
            if (n == own_n || n > file->criteria->max_n) {
                break;
            }
        }
    }
    return false;
}

static verdict judge(candidate *file) {
    if (!describe(file)) {
        return REFUSED;
    }
    if (!has_class(file)) {
        return OTHER_CLASS;
    }
    const double own_n = load_size(file);
    if (own_n == 0) {
        return file->other_bounds ? OTHER_BOUNDS : REFUSED;
    }
    if (in_range(file->criteria, own_n) || find_size(file, own_n)) {
        return CHOSEN;
    }
    return file->failure.code ? REFUSED : OTHER_SIZE;
}

static int by_text(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static GPtrArray *list_files(const char *folder, secant_error *error) {
    g_autoptr(GError) failure = NULL;
    g_autoptr(GDir) listing = g_dir_open(folder, 0, &failure);
    if (!listing) {
        error_set(error, SECANT_BAD_INPUT, "cannot list the SIF folder %s: %s", folder,
                  g_file_test(folder, G_FILE_TEST_EXISTS) ? failure->message : "it does not exist");
        return NULL;
    }
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(listing));) {
        if (name[0] != '.' && name_has_extension(name, "sif")) {
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
        }
    }
    g_ptr_array_sort(paths, by_text);
    return paths;
}

static char *describe_other_bounds(const sif_criteria *criteria, size_t count) {
    const char *kind = criteria->bounds == WITH_BOUNDS
                           ? "without bounds"
                           : "with bounds, which sif { bounds = true } asks for";
    return count > 0 ? g_strdup_printf("%zu %s, ", count, kind) : g_strdup("");
}

secant_code sif_select(secant_registry *registry, const sif_criteria *criteria, sif_visitor visit,
                       void *user, secant_error *error) {
    g_autoptr(GPtrArray) paths = list_files(criteria->folder, error);
    if (!paths) {
        return SECANT_BAD_INPUT;
    }
    size_t counts[VERDICT_COUNT] = {0};
    secant_code code = SECANT_OK;
    for (guint i = 0; !code && i < paths->len; i++) {
        g_autoptr(GArray) parameters = g_array_new(false, false, sizeof(size_parameter));
        g_autoptr(GArray) settings = g_array_new(false, false, sizeof(secant_setting));
        g_array_set_clear_func(parameters, clear_parameter);
        candidate file = {.registry = registry,
                          .criteria = criteria,
                          .path = paths->pdata[i],
                          .parameters = parameters,
                          .settings = settings};
        const verdict outcome = judge(&file);
        counts[outcome]++;
        if (outcome == CHOSEN) {
            code = visit(user, file.path, (secant_setting *)settings->data, settings->len, error);
        } else if (outcome == REFUSED) {
            fprintf(stderr, "sif: skipped %s\n", file.failure.message);
        }
        g_free(file.classification);
        g_free(file.last_value);
    }
    g_autofree char *bounds = describe_other_bounds(criteria, counts[OTHER_BOUNDS]);
    g_autofree char *summary = g_strdup_printf(
        "chose %zu of the %u SIF files in %s (%zu of another class, %zu of another size, %s%zu "
        "skipped)",
        counts[CHOSEN], paths->len, criteria->folder, counts[OTHER_CLASS], counts[OTHER_SIZE],
        bounds, counts[REFUSED]);
    if (counts[CHOSEN] == 0) {
        return error_set(error, SECANT_BAD_INPUT, "%s", summary);
    }
    if (!code) {
        fprintf(stderr, "sif: %s\n", summary);
    }
    return code;
}
