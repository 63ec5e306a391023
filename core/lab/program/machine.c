#include "program/machine.h"

#include <glib.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

size_t machine_cpus(void) {
    cpu_set_t mask[16]; /* room for 16,384 CPUs */
    if (sched_getaffinity(0, sizeof mask, mask) != 0) {
        return 1;
    }
    return (size_t)CPU_COUNT_S(sizeof mask, mask);
}

/* The number that follows `label` in a small file, or infinity. */
static double number_in(const char *path, const char *label) {
    g_autofree char *text = NULL;
    const char *start = g_file_get_contents(path, &text, NULL, NULL) ? strstr(text, label) : NULL;
    if (!start) {
        return INFINITY;
    }
    start += strlen(label);
    char *end = NULL;
    const double number = g_ascii_strtod(start, &end);
    return end == start ? INFINITY : number;
}

/* The least limit on the way from the group that follows `label` up to the root. */
static double group_limit(const char *groups, const char *label, const char *root,
                          const char *file) {
    const char *start = strstr(groups, label);
    if (!start) {
        return INFINITY;
    }
    start += strlen(label);
    g_autofree char *group = g_strdup_printf("%.*s/", (int)strcspn(start, "\n"), start);
    double limit = INFINITY;
    for (char *slash = NULL; (slash = strrchr(group, '/'));) {
        *slash = '\0';
        g_autofree char *path = g_build_filename(root, group, file, NULL);
        limit = fmin(limit, number_in(path, ""));
    }
    return limit;
}

double machine_available_bytes(void) {
    double bytes = 1024 * number_in("/proc/meminfo", "MemAvailable:");
    g_autofree char *groups = NULL;
    if (g_file_get_contents("/proc/self/cgroup", &groups, NULL, NULL)) {
        bytes = fmin(bytes, group_limit(groups, "0::", "/sys/fs/cgroup", "memory.max"));
        bytes = fmin(bytes, group_limit(groups, ":memory:", "/sys/fs/cgroup/memory",
                                        "memory.limit_in_bytes"));
    }
    return bytes;
}

double machine_resident_bytes(pid_t process) {
    g_autofree char *path = g_strdup_printf("/proc/%d/statm", process);
    const double pages = number_in(path, " ");
    return isfinite(pages) ? pages * (double)sysconf(_SC_PAGESIZE) : 0;
}

double machine_peak_bytes(pid_t process) {
    g_autofree char *path = g_strdup_printf("/proc/%d/status", process);
    const double kibibytes = number_in(path, "VmHWM:");
    return isfinite(kibibytes) ? 1024 * kibibytes : 0;
}

static double mappable_bytes(void) {
    struct rlimit all = {RLIM_INFINITY, RLIM_INFINITY};
    struct rlimit data = all;
    getrlimit(RLIMIT_AS, &all);
    getrlimit(RLIMIT_DATA, &data);
    return (double)MIN(all.rlim_cur, data.rlim_cur);
}

/* It starts a thread for each CPU as it is loaded. Each maps a buffer and a stack, and tries for
 * ever if it cannot. They get a quarter of the room. */
void machine_fit_blas_threads(void) {
    const double bytes_a_thread = 136 * 0x1p20;
    const double room = mappable_bytes() / 4;
    const double most = fmax(floor(room / bytes_a_thread), 1);
    const char *setting = g_getenv("OPENBLAS_NUM_THREADS");
    setting = setting ? setting : g_getenv("OMP_NUM_THREADS");
    const double given = setting ? g_ascii_strtod(setting, NULL) : 0;
    if (most < (given >= 1 ? given : (double)machine_cpus())) {
        g_autofree char *text = g_strdup_printf("%.0f", most);
        g_setenv("OPENBLAS_NUM_THREADS", text, true);
    }
}
