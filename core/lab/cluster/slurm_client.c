/* Talking to Slurm, through its commands and never through a shell. */
#include "cluster/slurm.h"
#include "support/error.h"
#include "trace/replace.h"

#include <inttypes.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { DEFAULT_MAX_ARRAY_SIZE = 1001, QUESTION_SECONDS = 10, CLUSTER_SIZE = 128 };

typedef struct {
    uint64_t id;                /* 0 if there is none */
    char cluster[CLUSTER_SIZE]; /* empty for the local one */
} slurm_job;

static void limit_time(void *unused) {
    (void)unused;
    alarm(QUESTION_SECONDS);
}

/* Without the variables that hide a job from squeue, replace the array, or make sbatch wait. */
static char **clean_environment(void) {
    char **environment = g_get_environ();
    g_auto(GStrv) names = g_listenv();
    for (char **name = names; *name; name++) {
        if (g_str_has_prefix(*name, "SQUEUE_") || g_str_equal(*name, "SBATCH_ARRAY_INX") ||
            g_str_equal(*name, "SBATCH_WAIT")) {
            environment = g_environ_unsetenv(environment, *name);
        }
    }
    return environment;
}

/* Returns what the command printed, which the caller frees; NULL on failure. A `question` is given
 * up after a while. */
static char *call(const char *const *arguments, bool question, secant_error *error) {
    g_auto(GStrv) environment = clean_environment();
    g_autofree char *output = NULL;
    g_autofree char *complaint = NULL;
    g_autoptr(GError) failure = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, (char **)arguments, environment, G_SPAWN_SEARCH_PATH,
                      question ? limit_time : NULL, NULL, &output, &complaint, &status, &failure)) {
        error_set(error, SECANT_FAILED,
                  "cannot run %s; is Slurm on the PATH? `secant submit --print` needs none",
                  arguments[0]);
        return NULL;
    }
    if (status != 0) {
        const bool is_late = WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM;
        error_set(error, SECANT_FAILED, "%s failed: %s", arguments[0],
                  is_late ? "it timed out" : g_strchomp(complaint));
        return NULL;
    }
    return g_steal_pointer(&output);
}

/* NULL for the local cluster, which also ends a list of arguments. The caller frees it. */
static char *cluster_flag(const char *cluster) {
    return cluster && *cluster ? g_strconcat("--clusters=", cluster, NULL) : NULL;
}

/* The first whole number after `name`, if the text has that. */
static size_t number_after(const char *text, const char *name, size_t otherwise) {
    const char *found = text ? strstr(text, name) : NULL;
    return found ? g_ascii_strtoull(found + strcspn(found, G_CSET_DIGITS), NULL, 10) : otherwise;
}

static void lower_to_limits(const char *cluster, size_t *most, const char **limit) {
    static const char *const names[] = {"MaxArraySize", "max_array_tasks"};
    g_autofree char *flag = cluster_flag(cluster);
    const char *const here[] = {"scontrol", "show", "config", NULL};
    const char *const there[] = {"scontrol", flag, "show", "config", NULL};
    g_autofree char *answer = call(flag ? there : here, true, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const size_t tasks =
            number_after(answer, names[i], i == 0 ? DEFAULT_MAX_ARRAY_SIZE : SIZE_MAX);
        if (tasks < *most) {
            *most = tasks;
            *limit = names[i];
        }
    }
}

/* Given several clusters, sbatch may choose any. */
size_t slurm_most_tasks(const slurm_settings *settings, const char **limit) {
    const char *list = slurm_value(settings, "--clusters=", "SBATCH_CLUSTERS");
    g_auto(GStrv) clusters = g_strsplit(list ? list : "", ",", 0);
    size_t most = SIZE_MAX;
    for (size_t i = 0; i < MAX(g_strv_length(clusters), 1); i++) {
        lower_to_limits(clusters[i], &most, limit);
    }
    return most;
}

/* From the last line of the form "4242" or "4242;cluster": sites print notices around it. */
static slurm_job read_job(const char *text) {
    slurm_job job = {0};
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", 0);
    for (char **line = lines; *line; line++) {
        char *end = NULL;
        const uint64_t id = g_ascii_strtoull(g_strstrip(*line), &end, 10);
        if (id > 0 && (*end == ';' || !*end)) {
            job.id = id;
            g_strlcpy(job.cluster, *end ? end + 1 : "", sizeof job.cluster);
        }
    }
    return job;
}

static char *record_path(const char *folder) {
    return g_build_filename(folder, "slurm", "job", NULL);
}

/* squeue also fails for a job that Slurm has forgotten, which is no reason to wait. */
static bool is_out_of_reach(const secant_error *failure) {
    return strstr(failure->message, "timed out") || strstr(failure->message, "Unable to contact");
}

secant_code slurm_check_queue(const char *folder, secant_error *error) {
    g_autofree char *path = record_path(folder);
    g_autofree char *record = NULL;
    const slurm_job job = read_job(g_file_get_contents(path, &record, NULL, NULL) ? record : NULL);
    if (job.id == 0) {
        return SECANT_OK;
    }
    g_autofree char *which = g_strdup_printf("--jobs=%" PRIu64, job.id);
    g_autofree char *where = cluster_flag(job.cluster);
    const char *const states = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,STOPPED,COMPLETING";
    const char *const squeue[] = {"squeue", "--noheader", "--all", "--format=%F",
                                  which,    states,       where,   NULL};
    secant_error failure = {0};
    g_autofree char *answer = call(squeue, true, &failure);
    if (is_out_of_reach(&failure)) {
        return error_set(error, SECANT_FAILED,
                         "cannot tell whether job %" PRIu64 " of this sweep is still in the queue, "
                         "since %s; try again, or delete %s",
                         job.id, failure.message, path);
    }
    if (read_job(answer).id != job.id) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_FAILED,
                     "job %" PRIu64 " of this sweep is still in the queue; wait for it, or "
                     "`scancel %s%s%" PRIu64 "`",
                     job.id, where ? where : "", where ? " " : "", job.id);
}

/* Slurm expands % in the name of a log. With a backslash it expands nothing, and drops it. */
static char *output_flag(const char *folder, const char *log) {
    GString *flag = g_string_new(folder);
    if (g_string_replace(flag, "\\", "\\\\", 0) == 0) {
        g_string_replace(flag, "%", "%%", 0);
    }
    g_string_prepend(flag, "--output=");
    g_string_append_printf(flag, "/%s", log);
    return g_string_free(flag, false);
}

typedef struct {
    const char *name, *script, *log;
    char *const *flags; /* beside those of the settings; a list that ends with NULL */
} job_files;

/* sbatch's variables override a script's directives, and only its command line overrides them. */
static GPtrArray *sbatch_command(const slurm_settings *settings, char *const *own_flags) {
    GPtrArray *words = g_ptr_array_new();
    g_ptr_array_add(words, "sbatch");
    g_ptr_array_add(words, "--parsable");
    g_ptr_array_add(words, "--open-mode=append");
    for (size_t i = 0; i < settings->flags->len; i++) {
        if (!g_str_has_prefix(settings->flags->pdata[i], "--array")) {
            g_ptr_array_add(words, settings->flags->pdata[i]);
        }
    }
    for (char *const *flag = own_flags; *flag; flag++) {
        g_ptr_array_add(words, *flag);
    }
    return words;
}

/* Its id is 0 on failure. */
static slurm_job send_job(const slurm_settings *settings, const char *folder, job_files files,
                          secant_error *error) {
    g_autofree char *path = g_build_filename(folder, files.name, NULL);
    g_autofree char *output = output_flag(folder, files.log);
    g_autoptr(GPtrArray) words = sbatch_command(settings, files.flags);
    g_ptr_array_add(words, output);
    g_ptr_array_add(words, path);
    g_ptr_array_add(words, NULL);
    g_autofree char *answer = replace_with_text(path, files.script, error)
                                  ? NULL
                                  : call((const char **)words->pdata, false, error);
    const slurm_job job = read_job(answer);
    if (answer && job.id == 0) {
        error_set(error, SECANT_FAILED, "sbatch gave no job id, but '%s'", g_strchomp(answer));
    }
    return job;
}

static slurm_job send_array(const slurm_settings *settings, const slurm_request *request,
                            const char *folder, secant_error *error) {
    g_autofree char *script = slurm_array_script(settings, request);
    g_auto(GStrv) flags = slurm_array_flags(settings);
    const slurm_job job =
        send_job(settings, folder, (job_files){"array.sh", script, "%A_%a.log", flags}, error);
    if (job.id == 0 && strstr(error->message, "MaxSubmit")) {
        error_append(error, "; each shard counts as a job, so try fewer --shards");
    }
    return job;
}

/* A job can wait only for one on its own cluster. */
static slurm_job send_merge(const slurm_settings *settings, const slurm_request *request,
                            const char *folder, const slurm_job *array, secant_error *error) {
    g_autofree char *script = slurm_merge_script(settings, request);
    g_autofree char *after = g_strdup_printf("--dependency=afterany:%" PRIu64, array->id);
    g_autofree char *where = cluster_flag(array->cluster);
    char *const flags[] = {after, where, NULL};
    return send_job(settings, folder, (job_files){"merge.sh", script, "%j_merge.log", flags},
                    error);
}

static void announce(const char *what, const slurm_job *job) {
    printf("%s job %" PRIu64 "%s%s\n", what, job->id, *job->cluster ? " on " : "", job->cluster);
}

secant_code slurm_send(const slurm_settings *settings, const slurm_request *request,
                       secant_error *error) {
    g_autofree char *record = record_path(request->folder);
    g_autofree char *folder = g_path_get_dirname(record);
    g_mkdir_with_parents(folder, 0777);
    const slurm_job array = send_array(settings, request, folder, error);
    if (array.id == 0) {
        return SECANT_FAILED;
    }
    announce("array", &array);
    g_autofree char *line =
        g_strdup_printf("%" PRIu64 "%s%s\n", array.id, *array.cluster ? ";" : "", array.cluster);
    replace_with_text(record, line, NULL); /* without it, a second submit only repeats work */
    const slurm_job merge = send_merge(settings, request, folder, &array, error);
    if (merge.id == 0) {
        error_append(error, "; the array was sent, so run `secant merge` when it has ended");
        return SECANT_FAILED;
    }
    announce("merge", &merge);
    return SECANT_OK;
}
