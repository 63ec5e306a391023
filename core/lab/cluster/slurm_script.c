/* The text of the two jobs. Paths are quoted for the shell. */
#include "cluster/slurm.h"

#include <inttypes.h>
#include <string.h>

#define WORD_LETTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_"

static void append_path(GString *script, const char *before, const char *path) {
    g_autofree char *real = realpath(path, NULL);
    g_autofree char *quoted = g_shell_quote(real ? real : path);
    g_string_append_printf(script, "%s%s", before, quoted);
}

static void append_directives(GString *script, char *const *flags, size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(script, "#SBATCH %s\n", flags[i]);
    }
}

/* Either job can be started again at any point, so a preempted one may be requeued. */
static GString *start_script(const slurm_settings *settings, const slurm_request *request,
                             const char *suffix) {
    g_autofree char *name =
        g_strcanon(g_strndup(request->config->name, 64), WORD_LETTERS ".-", '_');
    GString *script = g_string_new(NULL);
    g_string_printf(script,
                    "#!/bin/sh\n#SBATCH --job-name=secant-%s%s\n#SBATCH --requeue\n"
                    "#SBATCH --open-mode=append\n",
                    name, suffix);
    append_directives(script, (char **)settings->flags->pdata, settings->flags->len);
    return script;
}

/* A task must plan the runs that `submit` has, even where a site passes it no environment. */
static void append_variables(GString *script) {
    g_auto(GStrv) names = g_listenv();
    for (char **name = names; *name; name++) {
        const bool is_ours = g_str_has_prefix(*name, "SECANT_") || g_str_equal(*name, "MASTSIF");
        if (is_ours && !(*name)[strspn(*name, WORD_LETTERS)]) {
            g_autofree char *quoted = g_shell_quote(g_getenv(*name));
            g_string_append_printf(script, "export %s=%s\n", *name, quoted);
        }
    }
}

char **slurm_array_flags(const slurm_settings *settings) {
    g_autofree char *words = settings->cpus > 0
                                 ? g_strdup_printf("--cpus-per-task=%zu", settings->cpus)
                                 : g_strdup("--nodes=1 --exclusive");
    return g_strsplit(words, " ", 0);
}

/* Such as "0-3,7". */
static void append_ranges(GString *script, const bool *wanted, size_t count) {
    const char *comma = "";
    for (size_t i = 0; i < count; i++) {
        const bool follows = i > 0 && wanted[i - 1];
        const bool is_followed = i + 1 < count && wanted[i + 1];
        if (wanted[i] && !(follows && is_followed)) {
            g_string_append_printf(script, "%s%zu", follows ? "-" : comma, i);
            comma = ",";
        }
    }
}

char *slurm_array_script(const slurm_settings *settings, const slurm_request *request) {
    GString *script = start_script(settings, request, "");
    g_string_append(script, "#SBATCH --array=");
    append_ranges(script, request->wanted, settings->shards);
    if (settings->throttle > 0) {
        g_string_append_printf(script, "%%%zu", settings->throttle);
    }
    g_string_append_c(script, '\n');
    g_auto(GStrv) own_flags = slurm_array_flags(settings);
    append_directives(script, own_flags, g_strv_length(own_flags));
    append_variables(script);
    append_path(script, "exec ", "/proc/self/exe");
    /* The config may be a link, and its paths are relative to the link. */
    g_autofree char *name = g_path_get_basename(request->config->path);
    g_autofree char *file = g_build_filename(request->config->folder, name, NULL);
    g_autofree char *quoted = g_shell_quote(file);
    g_string_append_printf(script, " run %s", quoted);
    append_path(script, " \\\n    --out ", request->folder);
    for (const char *const *path = request->plugin_paths; *path; path++) {
        append_path(script, " \\\n    --plugin-path ", *path);
    }
    static const char *const redo[] = {
        [REDO_NONE] = "", [REDO_FAILED] = " --retry-failed", [REDO_ALL] = " --force"};
    g_string_append_printf(script, " \\\n    --shard \"$SLURM_ARRAY_TASK_ID/%zu\" --jobs %zu%s",
                           settings->shards, settings->jobs, redo[request->redo]);
    if (request->redo != REDO_NONE) {
        g_string_append_printf(script, " --before %" PRId64, request->redo_before);
    }
    g_string_append_c(script, '\n');
    return g_string_free(script, false);
}

char *slurm_merge_script(const slurm_settings *settings, const slurm_request *request) {
    GString *script = start_script(settings, request, "-merge");
    append_path(script, "exec ", "/proc/self/exe");
    append_path(script, " merge ", request->folder);
    g_string_append_c(script, '\n');
    return g_string_free(script, false);
}
