/* What the files of this folder share. */
#ifndef SECANT_ARCHIVE_PARTS_H
#define SECANT_ARCHIVE_PARTS_H

#include "analysis/results/source.h"
#include "trace/used_files.h"

#define ARCHIVE_README "README.md"
#define ARCHIVE_RECORDS "expected-runs.csv"

typedef struct {
    const char *former; /* its absolute path, when the runs were made */
    const char *path;   /* within the archive; NULL if it has no place there */
    const char *fault;  /* why it is not packed; NULL if it is */
    digest content;
    GBytes *code; /* as the results hold it; NULL if it must come from the disk */
    bool is_config;
    bool is_beside; /* it was found from the config's folder */
    bool is_nearby; /* or from the working folder */
} archive_file;

typedef struct {
    memory_pool *pool;
    const result_source *source;
    json_t *listing; /* NULL if the results are from a release that kept none */
    const char *config_name;
    GArray *files; /* of archive_file, with the config first */
    json_t *map;   /* for ARCHIVE_MAP; NULL if the archive needs none */
    GArray *notes; /* of text: code that depends on more than its files */
} archive_plan;

static inline archive_file *archive_file_at(const archive_plan *plan, guint index) {
    return &g_array_index(plan->files, archive_file, index);
}

/* Lists the files, and finds which of them can be packed. */
void archive_list_files(archive_plan *plan, double most_bytes);

/* Gives each file its path, and makes the map and the notes. */
void archive_lay_out(archive_plan *plan);

/* The command that makes the runs, from within the archive. */
const char *archive_command_line(const archive_plan *plan);

/* A line for each file that is not packed, and for each note; empty if there is none. */
const char *archive_shortfalls(const archive_plan *plan);

const char *archive_readme(const archive_plan *plan);

#endif
