#include "analysis/results/frame.h"

#include <math.h>
#include <string.h>

/* A damaged header can claim any size; a table larger than this is refused unread. */
static const double MAX_BYTES = 8e9;

/* Rows as the library hands them over, in the machine's form of the file's own types. */
typedef struct {
    hid_t type;
    size_t size;
    size_t count;
    const char *bytes;
} raw_rows;

static double *read_numbers(const raw_rows *raw, hid_t type, size_t offset, memory_pool *pool) {
    const size_t size = H5Tget_size(type);
    char *packed = pool_alloc(pool, raw->count, MAX(size, sizeof(double)));
    for (size_t row = 0; row < raw->count; row++) {
        memcpy(packed + row * size, raw->bytes + row * raw->size + offset, size);
    }
    const herr_t status =
        H5Tconvert(type, H5T_NATIVE_DOUBLE, raw->count, packed, NULL, H5P_DEFAULT);
    return status < 0 ? NULL : (double *)packed;
}

static const char **read_texts(const raw_rows *raw, hid_t type, size_t offset, memory_pool *pool) {
    const char **texts = POOL_ARRAY(pool, const char *, raw->count);
    const bool variable = H5Tis_variable_str(type) > 0;
    const size_t size = H5Tget_size(type);
    const char *previous = "";
    for (size_t row = 0; row < raw->count; row++) {
        const char *text = raw->bytes + row * raw->size + offset;
        if (variable) {
            memcpy(&text, raw->bytes + row * raw->size + offset, sizeof(const char *));
            text = text ? text : "";
        }
        const size_t length = variable ? strlen(text) : strnlen(text, size);
        if (strlen(previous) != length || memcmp(previous, text, length) != 0) {
            previous = pool_adopt(pool, g_utf8_make_valid(text, (gssize)length));
        }
        texts[row] = previous;
    }
    return texts;
}

static bool read_column(const raw_rows *raw, unsigned member, memory_pool *pool,
                        frame_column *column) {
    const hid_t type = H5Tget_member_type(raw->type, member);
    const size_t offset = H5Tget_member_offset(raw->type, member);
    const H5T_class_t class = H5Tget_class(type);
    *column = (frame_column){.type = class == H5T_FLOAT ? FRAME_REAL : FRAME_INTEGER};
    if (class == H5T_STRING) {
        column->type = FRAME_TEXT;
        column->texts = read_texts(raw, type, offset, pool);
    } else if (class == H5T_FLOAT || class == H5T_INTEGER || class == H5T_ENUM) {
        column->numbers = read_numbers(raw, type, offset, pool);
    }
    H5Tclose(type);
    char *name = H5Tget_member_name(raw->type, member);
    column->name = pool_printable(pool, name ? name : "");
    H5free_memory(name);
    return column->texts || column->numbers;
}

static bool read_rows(hid_t dataset, hid_t space, hid_t type, memory_pool *pool,
                      data_frame *frame) {
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    const int members = H5Tget_nmembers(type);
    const size_t size = H5Tget_size(type);
    if (count < 0 || members < 0 || (double)count * (double)size > MAX_BYTES) {
        return false;
    }
    char *bytes = g_try_malloc0((size_t)count * size + 1);
    if (!bytes || H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) < 0) {
        g_free(bytes);
        return false;
    }
    const raw_rows raw = {type, size, (size_t)count, bytes};
    frame->rows = raw.count;
    frame->columns = POOL_ARRAY(pool, frame_column, (size_t)members);
    for (unsigned member = 0; member < (unsigned)members; member++) {
        frame->column_count +=
            read_column(&raw, member, pool, &frame->columns[frame->column_count]);
    }
    if (H5Tdetect_class(type, H5T_STRING) > 0 || H5Tdetect_class(type, H5T_VLEN) > 0) {
        H5Dvlen_reclaim(type, space, H5P_DEFAULT, bytes);
    }
    g_free(bytes);
    return true;
}

bool frame_read(hid_t file, const char *path, memory_pool *pool, data_frame *frame) {
    *frame = (data_frame){0};
    const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
    if (dataset < 0) {
        return false;
    }
    const hid_t stored = H5Dget_type(dataset);
    const hid_t space = H5Dget_space(dataset);
    bool read = false;
    if (H5Tget_class(stored) == H5T_COMPOUND && H5Sget_simple_extent_ndims(space) == 1) {
        const hid_t native = H5Tget_native_type(stored, H5T_DIR_ASCEND);
        /* Packed, as our files are, the rows need no conversion. */
        read =
            native >= 0 && H5Tpack(native) >= 0 && read_rows(dataset, space, native, pool, frame);
        H5Tclose(native);
    }
    H5Sclose(space);
    H5Tclose(stored);
    H5Dclose(dataset);
    return read;
}

const frame_column *frame_find(const data_frame *frame, const char *name) {
    for (size_t i = 0; i < frame->column_count; i++) {
        if (strcmp(frame->columns[i].name, name) == 0) {
            return &frame->columns[i];
        }
    }
    return NULL;
}

const double *frame_numbers(const data_frame *frame, const char *name) {
    const frame_column *column = frame_find(frame, name);
    return column ? column->numbers : NULL;
}

double frame_number(const frame_column *column, size_t row) {
    return column && column->numbers ? column->numbers[row] : NAN;
}

const char *frame_text(const frame_column *column, size_t row) {
    return column && column->texts ? column->texts[row] : "";
}

bool frame_has_value(const data_frame *frame, const frame_column *column) {
    for (size_t row = 0; row < frame->rows; row++) {
        if (!isnan(frame_number(column, row))) {
            return true;
        }
    }
    return false;
}
