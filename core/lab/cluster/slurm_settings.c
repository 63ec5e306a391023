/* What a sweep asks of Slurm. An #SBATCH line cannot be quoted safely, so its words are checked. */
#include "cluster/slurm.h"
#include "config/value.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_SHARDS = 100, MAX_JOBS = 4096 };

static const char value_letters[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_.-:,+=@/%&|[]*";

static secant_code add_flag(GPtrArray *flags, const char *flag, const json_t *value,
                            const char *place, secant_error *error) {
    char buffer[NUMBER_TEXT_SIZE];
    const char *text = json_is_boolean(value) ? NULL : value_text(value, buffer);
    if (!text || !*text || text[strspn(text, value_letters)]) {
        return value_refuse(value, place, "one word, with no blanks or quotes", error);
    }
    g_ptr_array_add(flags, g_strconcat(flag, text, NULL));
    return SECANT_OK;
}

static secant_code visit_option(void *flags, const json_t *entry, const char *place,
                                secant_error *error) {
    if (!json_is_string(entry) || !g_str_has_prefix(json_string_value(entry), "--")) {
        return value_refuse(entry, place, "a flag of sbatch, such as \"--qos=long\"", error);
    }
    return add_flag(flags, "", entry, place, error);
}

static secant_code read_count(const json_t *table, const char *key, double most, size_t *count,
                              secant_error *error) {
    double number = (double)*count;
    const secant_code code =
        value_number(table, "slurm", key, (value_range){1, most, true}, &number, error);
    *count = (size_t)number;
    return code;
}

/* The options come first, so that the keys, and the flags that replace them, win. */
secant_code slurm_read(const json_t *table, slurm_settings *settings, secant_error *error) {
    static const char *const keys[] = {"partition", "time", "memory",  "account", "throttle",
                                       "shards",    "jobs", "options", NULL};
    static const char *const flags[] = {"--partition=", "--time=", "--mem=", "--account="};
    *settings = (slurm_settings){g_ptr_array_new_with_free_func(g_free), DEFAULT_SHARDS, 1, 0, 1};
    const json_t *options = json_object_get(table, "options");
    bool failed =
        value_check_keys(table, "slurm", keys, error) ||
        (options && value_each(options, "slurm.options", visit_option, settings->flags, error));
    for (size_t i = 0; !failed && i < G_N_ELEMENTS(flags); i++) {
        const json_t *value = json_object_get(table, keys[i]);
        char place[PLACE_SIZE];
        place_of_key(place, "slurm", keys[i]);
        failed = value && add_flag(settings->flags, flags[i], value, place, error);
    }
    failed = failed || read_count(table, "shards", CONFIG_MAX_RUNS, &settings->shards, error) ||
             read_count(table, "throttle", CONFIG_MAX_RUNS, &settings->throttle, error) ||
             read_count(table, "jobs", MAX_JOBS, &settings->jobs, error);
    return failed ? SECANT_BAD_INPUT : SECANT_OK;
}

const char *slurm_value(const slurm_settings *settings, const char *flag, const char *variable) {
    for (size_t i = settings->flags->len; flag && i-- > 0;) {
        const char *given = settings->flags->pdata[i];
        if (g_str_has_prefix(given, flag)) {
            return given + strlen(flag);
        }
    }
    return variable ? g_getenv(variable) : NULL;
}

/* Such as 4G, in MiB without a unit. 0 is all of a node's, and sbatch refuses what is no size. */
static double size_in_bytes(const char *text) {
    static const char units[] = "KMGT";
    char *end = NULL;
    const double count = (double)g_ascii_strtoull(text, &end, 10);
    const char *unit = strchr(units, *end ? g_ascii_toupper(*end) : 'M');
    return count > 0 && unit ? count * pow(1024, (double)(unit - units + 1)) : INFINITY;
}

double slurm_task_bytes(const slurm_settings *settings, const char **setting) {
    static const struct {
        const char *flag, *variable, *name;
        bool is_by_cpu;
    } sources[] = {{"--mem=", NULL, "slurm.memory, or --memory", false},
                   {"--mem-per-cpu=", NULL, "--mem-per-cpu in slurm.options", true},
                   {NULL, "SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_NODE, or give --memory", false},
                   {NULL, "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_CPU, or give --memory", true}};
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        const char *size = slurm_value(settings, sources[i].flag, sources[i].variable);
        if (size) {
            const double cpus = settings->cpus > 0 ? (double)settings->cpus : INFINITY;
            *setting = sources[i].name;
            return size_in_bytes(size) * (sources[i].is_by_cpu ? cpus : 1);
        }
    }
    return INFINITY;
}
