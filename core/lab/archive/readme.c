/* What an archive says of itself. Users' text stands only in indented blocks, where it is no
 * markup. */
#include "archive/parts.h"

#include "analysis/spec/spec.h"

#include <string.h>

static void append_word(GString *line, const char *word) {
    const bool is_plain = !word[strspn(word, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+-_./")];
    g_autofree char *quoted = is_plain ? g_strdup(word) : g_shell_quote(word);
    g_string_append_printf(line, " %s", quoted);
}

const char *archive_command_line(const archive_plan *plan) {
    const bool tunes = json_is_true(json_object_get(plan->listing, "tuned"));
    const double tau = spec_number(plan->listing, "tau", 0);
    GString *line = g_string_append(pool_string(plan->pool), tunes ? "secant tune" : "secant run");
    append_word(line, pool_printf(plan->pool, "%s%s", *plan->config_name == '-' ? "./" : "",
                                  plan->config_name));
    if (tau > 0) {
        g_string_append_printf(line, " --tau %.15g", tau);
    }
    return pool_printable(plan->pool, line->str);
}

static void append_line(const archive_plan *plan, GString *out, const char *text) {
    g_string_append_printf(out, "    %s\n", pool_printable(plan->pool, text));
}

const char *archive_shortfalls(const archive_plan *plan) {
    GString *out = pool_string(plan->pool);
    if (!plan->listing) {
        append_line(plan, out,
                    "any plugin, module or data file of the config: these results are from an "
                    "earlier release, which kept only the config's text");
    }
    for (guint i = 0; i < plan->files->len; i++) {
        const archive_file *file = archive_file_at(plan, i);
        if (file->fault) {
            append_line(plan, out,
                        pool_printf(plan->pool, "%s: %s", file->path ? file->path : file->former,
                                    file->fault));
        }
    }
    for (guint i = 0; i < plan->notes->len; i++) {
        append_line(plan, out, g_array_index(plan->notes, const char *, i));
    }
    return out->str;
}

static void append_provenance(const archive_plan *plan, GString *out) {
    static const char *const keys[] = {"name",     "version",   "commit", "created",
                                       "compiler", "libraries", "cpu"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        append_line(plan, out,
                    pool_printf(plan->pool, "%-10s %s", keys[i],
                                spec_text(plan->source->attributes, keys[i], "unknown")));
    }
}

const char *archive_readme(const archive_plan *plan) {
    GString *out = pool_string(plan->pool);
    g_string_printf(out,
                    "# A study for Secant\n\nWith Secant of the version below, run this in this "
                    "folder:\n\n    %s\n\n",
                    archive_command_line(plan));
    g_string_append(
        out, "`" ARCHIVE_RECORDS
             "` has the original records, as `secant export` prints them. Times will\n"
             "differ. Another build gives other ids, and another processor can round differently.\n"
             "They were made by:\n\n");
    append_provenance(plan, out);
    g_string_append(out, "\n## Files\n\nThese are as they were when the runs were made. They are "
                         "code: run them only if you trust them.\n\n");
    for (guint i = 0; i < plan->files->len; i++) {
        if (!archive_file_at(plan, i)->fault) {
            append_line(plan, out, archive_file_at(plan, i)->path);
        }
    }
    g_string_append(out, "\n## Not packed\n\nNo archive holds Python's packages, or programs that "
                         "an objective starts.\n");
    const char *shortfalls = archive_shortfalls(plan);
    g_string_append_printf(out, "%s%s",
                           *shortfalls ? "This one also lacks the following.\n\n"
                                       : "This one lacks nothing else.\n",
                           shortfalls);
    return out->str;
}
