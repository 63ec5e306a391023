#include "trace/results.h"

#include "support/error.h"
#include "trace/provenance.h"
#include "trace/replace.h"
#include "trace/tables.h"
#include "trace/used_files.h"

#include <errno.h>

static bool write_attributes(hid_t file, const json_t *attributes) {
    const int version = RESULTS_FORMAT_VERSION;
    GDateTime *now = g_date_time_new_now_utc();
    char *created = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    bool written = h5_write_attribute(file, "format_version", H5T_NATIVE_INT, &version) &&
                   h5_write_text(file, "created", created);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)attributes, name, value) {
        written = written && h5_write_text(file, name, json_string_value(value));
    }
    g_free(created);
    g_date_time_unref(now);
    return written;
}

static bool write_point(hid_t file, const char *id, const trace_view *trace) {
    if (trace->point_count == 0) {
        return true;
    }
    g_autofree char *path = g_strconcat("points/", id, NULL);
    const hid_t links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, true);
    const hid_t space = H5Screate_simple(1, &(hsize_t){trace->point_count}, NULL);
    const hid_t point =
        H5Dcreate2(file, path, H5T_NATIVE_DOUBLE, space, links, H5P_DEFAULT, H5P_DEFAULT);
    const bool written =
        H5Dwrite(point, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, trace->point) >= 0;
    H5Sclose(space);
    H5Pclose(links);
    return H5Dclose(point) >= 0 && written;
}

static secant_code write_traces(hid_t file, const results_source *source, secant_error *error) {
    const hid_t group = H5Gcreate2(file, "traces", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    secant_code code = group < 0 ? h5_failure(error) : SECANT_OK;
    for (size_t i = 0; !code && i < source->count; i++) {
        run_record record;
        trace_view trace;
        code = source->fetch(source->user, i, &record, &trace, error);
        if (!code && H5Lexists(group, record.id, H5P_DEFAULT) <= 0 &&
            !(trace_table_write(group, record.id, &trace) && write_point(file, record.id, &trace) &&
              kept_group_write(file, record.id, &trace))) {
            code = h5_failure(error);
        }
    }
    H5Gclose(group);
    return code;
}

/* The format of HDF5 1.8 indexes large groups well, and every reader in use knows it. A cache of
 * fixed size keeps memory flat however many traces there are. */
static hid_t create_file(const char *path) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    H5Pset_file_locking(access, false, true);
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(access, &cache);
    cache.max_size = cache.initial_size;
    H5Pset_mdc_config(access, &cache);
    errno = 0;
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
    H5Pclose(access);
    return file;
}

static secant_code write_file(const char *path, const void *runs, secant_error *error) {
    const results_source *source = runs;
    h5_start();
    const hid_t file = create_file(path);
    if (file < 0) {
        return h5_failure(error);
    }
    const bool described =
        write_attributes(file, source->attributes) &&
        (!source->listing || used_files_write(file, source->listing, source->copies));
    secant_code code = described ? runs_table_write(file, source, error) : h5_failure(error);
    code = code ? code : write_traces(file, source, error);
    return H5Fclose(file) < 0 && !code ? h5_failure(error) : code;
}

secant_code results_write(const char *path, const results_source *source, secant_error *error) {
    return replace_file(path, write_file, source, error);
}

typedef struct {
    const run_record *record;
    trace_view trace;
} single_run;

static secant_code fetch_single(void *user, size_t index, run_record *record, trace_view *trace,
                                secant_error *error) {
    (void)index;
    (void)error;
    const single_run *run = user;
    *record = *run->record;
    if (trace) {
        *trace = run->trace;
    }
    return SECANT_OK;
}

secant_code results_write_one(const char *path, const run_record *record, const trace_view *trace,
                              const json_t *listing, secant_error *error) {
    json_t *attributes = provenance_describe();
    json_object_set_new(attributes, "name", record_json_text(record->problem));
    json_object_set_new(attributes, "config", json_string(""));
    single_run run = {record, *trace};
    const results_source source = {attributes, 1, fetch_single, &run, listing, NULL};
    const secant_code code = results_write(path, &source, error);
    json_decref(attributes);
    return code;
}
