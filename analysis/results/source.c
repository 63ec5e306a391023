#include "analysis/results/source.h"

#include "support/error.h"
#include "support/number.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { NEWEST_FORMAT = 1 };

static const char *const required_columns[] = {"id",         "problem",     "method", "status",
                                               "iterations", "evaluations", "n",      NULL};
static const char *const optional_columns[] = {"params",
                                               "family",
                                               "replicate",
                                               "message",
                                               "f",
                                               "gnorm",
                                               "seconds",
                                               "solver_seconds",
                                               "problem_id",
                                               "start_id",
                                               "values",
                                               "gradients",
                                               "products",
                                               "true_f",
                                               "transform",
                                               "solves",
                                               "jacobians",
                                               "preconditioner_seconds",
                                               "own_preconditioner",
                                               NULL};

bool source_is_setting(const char *column) {
    return !g_strv_contains(required_columns, column) && !g_strv_contains(optional_columns, column);
}

char *source_original_key(const result_source *source, size_t row) {
    return g_strdup_printf("%s\n%s\n%.0f", source_text(source, "problem", row),
                           source_text(source, "params", row), source_number(source, "n", row));
}

char *source_problem_key(const result_source *source, size_t row) {
    g_autofree char *original = source_original_key(source, row);
    return g_strconcat(original, "\n", source_text(source, "transform", row), NULL);
}

/* NULL unless the attribute is one text or one number. */
static char *attribute_text(hid_t attribute, hid_t type) {
    if (H5Tget_class(type) != H5T_STRING) {
        double value = 0;
        char text[NUMBER_TEXT_SIZE];
        const bool read = H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) >= 0;
        return read ? g_strdup(number_format(value, text)) : NULL;
    }
    const bool variable = H5Tis_variable_str(type) > 0;
    char *bytes = variable ? NULL : g_try_malloc0(H5Tget_size(type) + 1);
    const bool read = H5Aread(attribute, type, variable ? (void *)&bytes : bytes) >= 0;
    char *text = read && bytes ? g_utf8_make_valid(bytes, -1) : NULL;
    (variable ? (void)H5free_memory(bytes) : g_free(bytes));
    return text;
}

static herr_t collect_attribute(hid_t file, const char *name, const H5A_info_t *info, void *into) {
    (void)info;
    const hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    const hid_t space = H5Aget_space(attribute);
    char *text = H5Sget_simple_extent_npoints(space) == 1 ? attribute_text(attribute, type) : NULL;
    if (text) {
        json_object_set_new(into, name, json_string(text));
    }
    g_free(text);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return 0;
}

static secant_code open_file(result_source *source, secant_error *error) {
    if (access(source->path, R_OK) != 0) {
        const char *cause = strerror(errno);
        g_autofree char *folder = g_path_get_dirname(source->path);
        g_autofree char *plan = g_build_filename(folder, "journal", "plan.jsonl", NULL);
        return error_set(error, SECANT_BAD_INPUT, "%s%s", cause,
                         access(plan, R_OK) == 0 ? "; `secant merge` writes it" : "");
    }
    if (!g_file_test(source->path, G_FILE_TEST_IS_REGULAR) || H5Fis_hdf5(source->path) <= 0) {
        return error_set(error, SECANT_BAD_INPUT, "not an HDF5 file");
    }
    /* Results are replaced by rename, never written in place, so a lock would guard nothing. */
    const hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(properties, false, true);
    source->file = H5Fopen(source->path, H5F_ACC_RDONLY, properties);
    H5Pclose(properties);
    if (source->file < 0) {
        return error_set(error, SECANT_BAD_INPUT,
                         "the file is truncated or damaged; copy it again, or rerun its sweep");
    }
    return SECANT_OK;
}

static secant_code check_version(const result_source *source, secant_error *error) {
    const char *text = json_string_value(json_object_get(source->attributes, "format_version"));
    double version = 0;
    if (!text || !number_parse(text, &version) || !(version >= 1)) {
        return error_set(error, SECANT_BAD_INPUT,
                         "an HDF5 file, but not Secant's results: it has no valid format_version");
    }
    if (version > NEWEST_FORMAT) {
        return error_set(error, SECANT_BAD_INPUT,
                         "format_version is %s, and this Secant reads up to %d; use a newer Secant",
                         text, NEWEST_FORMAT);
    }
    return SECANT_OK;
}

static secant_code read_runs(result_source *source, memory_pool *pool, secant_error *error) {
    if (!frame_read(source->file, "/runs", pool, &source->runs)) {
        return error_set(error, SECANT_BAD_INPUT, "the table /runs is missing or damaged");
    }
    for (const char *const *name = required_columns; *name; name++) {
        if (!frame_find(&source->runs, *name)) {
            return error_set(error, SECANT_BAD_INPUT, "/runs has no column '%s'", *name);
        }
    }
    return SECANT_OK;
}

secant_code source_open(const char *path, memory_pool *pool, result_source *source,
                        secant_error *error) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const bool folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    *source = (result_source){
        .path = pool_adopt(pool, g_build_filename(path, folder ? "results.h5" : NULL, NULL)),
        .file = H5I_INVALID_HID,
        .attributes = json_object(),
    };
    secant_code code = open_file(source, error);
    if (code == SECANT_OK) {
        H5Aiterate2(source->file, H5_INDEX_NAME, H5_ITER_INC, NULL, collect_attribute,
                    source->attributes);
        code = check_version(source, error);
    }
    if (code == SECANT_OK) {
        code = read_runs(source, pool, error);
    }
    if (code != SECANT_OK) {
        error_prefix(error, "%s: ", source->path);
    }
    return code;
}

void source_close(result_source *source) {
    if (source->file >= 0) {
        H5Fclose(source->file);
    }
    json_decref(source->attributes);
}

secant_code source_trace(const result_source *source, const char *id, memory_pool *pool,
                         data_frame *trace, secant_error *error) {
    *trace = (data_frame){0};
    const char *path = pool_printf(pool, "/traces/%s", id);
    if (H5Lexists(source->file, "/traces", H5P_DEFAULT) == 0 ||
        H5Lexists(source->file, path, H5P_DEFAULT) == 0 ||
        frame_read(source->file, path, pool, trace)) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_BAD_INPUT, "%s: the table %s is damaged", source->path, path);
}

/* Left alone, HDF5 clears a megabyte for each read that converts. The caller closes it. */
static hid_t one_row_transfer(hid_t trace) {
    const hid_t stored = H5Dget_type(trace);
    const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
    H5Pset_buffer(transfer, H5Tget_size(stored) + sizeof(start_values), NULL, NULL);
    H5Tclose(stored);
    return transfer;
}

/* Three numbers of one row cost far less to read than a frame. */
start_values source_start_values(const result_source *source, size_t row) {
    g_autofree char *path = g_strconcat("/traces/", source_text(source, "id", row), NULL);
    const start_values unknown = {NAN, NAN, NAN};
    const hid_t trace = H5Dopen2(source->file, path, H5P_DEFAULT);
    if (trace < 0) {
        return unknown;
    }
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(start_values));
    H5Tinsert(type, "f", offsetof(start_values, f), H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "gnorm", offsetof(start_values, gnorm), H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "true_f", offsetof(start_values, true_f), H5T_NATIVE_DOUBLE);
    const hid_t rows = H5Dget_space(trace);
    const hid_t one = H5Screate(H5S_SCALAR);
    const hid_t transfer = one_row_transfer(trace);
    start_values values = unknown;
    const bool read = H5Sget_simple_extent_ndims(rows) == 1 &&
                      H5Sselect_elements(rows, H5S_SELECT_SET, 1, &(hsize_t){0}) >= 0 &&
                      H5Dread(trace, type, one, rows, transfer, &values) >= 0;
    H5Pclose(transfer);
    H5Sclose(one);
    H5Sclose(rows);
    H5Tclose(type);
    H5Dclose(trace);
    return read ? values : unknown;
}
