#include "trace/tables.h"

#include <math.h>
#include <string.h>

#define COLUMN(name)                                                                               \
    { #name, offsetof(trace_row, name) }

static const struct {
    const char *name;
    size_t offset;
} columns[] = {
    COLUMN(iteration),  COLUMN(evaluations), COLUMN(f),         COLUMN(gnorm),
    COLUMN(radius),     COLUMN(rho),         COLUMN(step_norm), COLUMN(accepted),
    COLUMN(zeta),       COLUMN(zeta_c),      COLUMN(sigma),     COLUMN(lambda_min),
    COLUMN(lambda_max), COLUMN(pairs),       COLUMN(rank),      COLUMN(seconds),
};

enum { COLUMN_COUNT = G_N_ELEMENTS(columns), COUNT_COLUMNS = 2, ACCEPTED_COLUMN = 7 };

/* In the file a row is packed: `accepted` takes one byte, and every other column eight. */
static size_t column_size(size_t column) { return column == ACCEPTED_COLUMN ? 1 : 8; }
static size_t column_offset(size_t column) {
    return 8 * column - (column > ACCEPTED_COLUMN ? 7 : 0);
}

static hid_t column_type(size_t column) {
    if (column == ACCEPTED_COLUMN) {
        return H5T_NATIVE_INT8;
    }
    return column < COUNT_COLUMNS ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
}

/* A plugin's name for a value may be taken already, or empty. */
static void insert_value(hid_t type, size_t column, const char *wanted) {
    char *valid = g_utf8_make_valid(wanted, (gssize)strnlen(wanted, TRACE_NAME_SIZE));
    GString *name = g_string_new(valid);
    while (name->len == 0 || H5Tget_member_index(type, name->str) >= 0) {
        g_string_prepend(name, "plugin.");
    }
    H5Tinsert(type, name->str, column_offset(column), H5T_NATIVE_DOUBLE);
    g_string_free(name, true);
    g_free(valid);
}

static hid_t row_type(const char *names, size_t name_count) {
    const hid_t type = H5Tcreate(H5T_COMPOUND, column_offset(COLUMN_COUNT + name_count));
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        H5Tinsert(type, columns[i].name, column_offset(i), column_type(i));
    }
    for (size_t i = 0; i < name_count; i++) {
        insert_value(type, COLUMN_COUNT + i, names + i * TRACE_NAME_SIZE);
    }
    return type;
}

static void pack_row(const trace_row *row, size_t name_count, char *packed) {
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        if (i == ACCEPTED_COLUMN) {
            packed[column_offset(i)] = (char)(row->accepted != 0);
        } else {
            memcpy(packed + column_offset(i), (const char *)row + columns[i].offset, 8);
        }
    }
    const double *values = (const double *)(row + 1);
    for (size_t i = 0; i < name_count; i++) {
        const double value = i < row->value_count ? values[i] : NAN;
        memcpy(packed + column_offset(COLUMN_COUNT + i), &value, sizeof value);
    }
}

static bool write_inputs(hid_t table, const char *inputs) {
    return !inputs || !*inputs || h5_write_text(table, "inputs", inputs);
}

char *trace_table_inputs(hid_t group, const char *id) {
    const hid_t table = H5Dopen2(group, id, H5P_DEFAULT);
    char *inputs = h5_read_text(table, "inputs");
    H5Dclose(table);
    return inputs ? inputs : g_strdup("");
}

bool trace_table_write(hid_t group, const char *id, const trace_view *trace) {
    const size_t width = column_offset(COLUMN_COUNT + trace->name_count);
    char *packed = g_try_malloc((trace->bytes / sizeof(trace_row) + 1) * width);
    if (!packed) {
        return false;
    }
    hsize_t count = 0;
    for (const trace_row *row = NULL; (row = trace_next(trace, row)); count++) {
        pack_row(row, trace->name_count, packed + count * width);
    }
    const hid_t type = row_type(trace->names, trace->name_count);
    const hid_t space = H5Screate_simple(1, &count, NULL);
    const hid_t table = H5Dcreate2(group, id, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Dwrite(table, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, packed) >= 0 &&
                         write_inputs(table, trace->inputs);
    g_free(packed);
    H5Sclose(space);
    H5Tclose(type);
    return H5Dclose(table) >= 0 && written;
}

static void replay_row(const char *packed, const char *const *names, size_t name_count,
                       trace_recorder *recorder) {
    trace_row row = {0};
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        memcpy((char *)&row + columns[i].offset, packed + column_offset(i), column_size(i));
    }
    row.accepted = row.accepted != 0;
    row.value_count = (uint32_t)name_count;
    double values[SECANT_MAX_TRACE_VALUES];
    memcpy(values, packed + column_offset(COLUMN_COUNT), name_count * sizeof(double));
    recorder_append(recorder, &row, names, values);
}

bool trace_table_read(hid_t group, const char *id, trace_recorder *recorder) {
    const hid_t table = H5Dopen2(group, id, H5P_DEFAULT);
    const hid_t stored = H5Dget_type(table);
    const hid_t space = H5Dget_space(table);
    const size_t extra = (size_t)H5Tget_nmembers(stored) - COLUMN_COUNT;
    const size_t name_count = extra <= SECANT_MAX_TRACE_VALUES ? extra : 0;
    char names[SECANT_MAX_TRACE_VALUES][TRACE_NAME_SIZE] = {{0}};
    const char *name_list[SECANT_MAX_TRACE_VALUES];
    for (size_t i = 0; i < name_count; i++) {
        char *name = H5Tget_member_name(stored, (unsigned)(COLUMN_COUNT + i));
        g_strlcpy(names[i], name, TRACE_NAME_SIZE);
        H5free_memory(name);
        name_list[i] = names[i];
    }
    const hid_t type = row_type(names[0], name_count);
    const size_t width = column_offset(COLUMN_COUNT + name_count);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    char *packed = count >= 0 ? g_try_malloc0_n((size_t)count + 1, width) : NULL;
    const bool whole = packed && name_count == extra &&
                       H5Dread(table, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, packed) >= 0;
    for (size_t i = 0; whole && i < (size_t)count; i++) {
        replay_row(packed + i * width, name_list, name_count, recorder);
    }
    g_free(packed);
    H5Tclose(type);
    H5Sclose(space);
    H5Tclose(stored);
    H5Dclose(table);
    return whole;
}
