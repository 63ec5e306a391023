#include "trace/tables.h"

#include "support/number.h"

#include <math.h>
#include <string.h>

enum { BLOCK_ROWS = 256 };

/* A column takes the last of these that any of its cells needs. */
typedef enum { CELL_INTEGER, CELL_REAL, CELL_TEXT } cell_type;

typedef struct {
    const char *name;
    cell_type type;
    double number;
    const char *text; /* NULL for a number */
} cell;

typedef struct {
    char *name;
    cell_type type;
    size_t size, offset, filled;
} column;

typedef struct {
    GPtrArray *columns;
    GHashTable *by_name;
    GArray *cells; /* of the current row */
    size_t width;
} layout;

static cell setting_cell(secant_value value) {
    if (setting_is_text(value.type)) {
        return (cell){value.key, CELL_TEXT, NAN, value.text};
    }
    const bool whole = value.type != SECANT_REAL && fabs(value.number) < 0x1p63;
    return (cell){value.key, whole ? CELL_INTEGER : CELL_REAL, value.number, NULL};
}

static void list_cells(const run_record *record, GArray *cells) {
    const secant_result *result = &record->result;
    const cell fixed[] = {
        {"id", CELL_TEXT, 0, record->id},
        {"problem", CELL_TEXT, 0, record->problem},
        {"params", CELL_TEXT, 0, record->params},
        {"family", CELL_TEXT, 0, record->family},
        {"n", CELL_INTEGER, (double)record->n, NULL},
        {"method", CELL_TEXT, 0, record->method},
        {"replicate", CELL_INTEGER, (double)record->replicate, NULL},
        {"status", CELL_TEXT, 0, secant_status_name(result->status)},
        {"message", CELL_TEXT, 0, result->message},
        {"iterations", CELL_INTEGER, (double)result->iterations, NULL},
        {"evaluations", CELL_INTEGER, (double)result->evaluations, NULL},
        {"f", CELL_REAL, result->f, NULL},
        {"gnorm", CELL_REAL, result->gnorm, NULL},
        {"seconds", CELL_REAL, result->seconds, NULL},
        {"solver_seconds", CELL_REAL, result->solver_seconds, NULL},
        {"problem_id", CELL_TEXT, 0, record->problem_id},
        {"start_id", CELL_TEXT, 0, record->start_id},
        {"values", CELL_INTEGER, (double)result->values, NULL},
        {"gradients", CELL_INTEGER, (double)result->gradients, NULL},
        {"products", CELL_INTEGER, (double)result->products, NULL},
        {"transform", CELL_TEXT, 0, record->transform},
        {"solves", CELL_INTEGER, (double)result->solves, NULL},
        {"jacobians", CELL_INTEGER, (double)result->jacobians, NULL},
        {"preconditioner_seconds", CELL_REAL, record_preconditioner_seconds(result), NULL},
        {"own_preconditioner", CELL_INTEGER, record->own_preconditioner, NULL},
    };
    g_array_set_size(cells, 0);
    g_array_append_vals(cells, fixed, G_N_ELEMENTS(fixed));
    /* A column of nothing but NaN would make equal records unequal in scripts that compare them. */
    if (!isnan(record->true_f)) {
        g_array_append_vals(cells, (&(cell){"true_f", CELL_REAL, record->true_f, NULL}), 1);
    }
    for (size_t i = 0; record->settings && i < record->settings->len; i++) {
        const cell setting = setting_cell(record_setting(record, i));
        g_array_append_vals(cells, &setting, 1);
    }
}

static void widen(layout *table, const run_record *record) {
    list_cells(record, table->cells);
    for (size_t i = 0; i < table->cells->len; i++) {
        const cell *item = &g_array_index(table->cells, cell, i);
        column *target = g_hash_table_lookup(table->by_name, item->name);
        if (!target) {
            target = g_new0(column, 1);
            target->name = g_strdup(item->name);
            g_ptr_array_add(table->columns, target);
            g_hash_table_insert(table->by_name, target->name, target);
        }
        const size_t size = item->text ? strlen(item->text) + 1 : NUMBER_TEXT_SIZE;
        target->type = MAX(target->type, item->type);
        target->size = MAX(target->size, size);
        target->filled++;
    }
}

static hid_t row_type(layout *table, size_t rows) {
    for (size_t i = 0; i < table->columns->len; i++) {
        column *each = table->columns->pdata[i];
        if (each->type == CELL_INTEGER && each->filled < rows) {
            each->type = CELL_REAL; /* for the NaN of the methods without it */
        }
        each->size = each->type == CELL_TEXT ? each->size : sizeof(double);
        each->offset = table->width;
        table->width += each->size;
    }
    const hid_t type = H5Tcreate(H5T_COMPOUND, table->width);
    for (size_t i = 0; i < table->columns->len; i++) {
        const column *each = table->columns->pdata[i];
        const hid_t member =
            each->type == CELL_TEXT
                ? h5_text_type(each->size)
                : H5Tcopy(each->type == CELL_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64);
        H5Tinsert(type, each->name, each->offset, member);
        H5Tclose(member);
    }
    return type;
}

/* Bytes that are not UTF-8, as in a message that was cut in a letter, would stop some readers. */
static void put_text(char *place, const char *text, size_t size) {
    g_strlcpy(place, text, size);
    for (const char *bad = place; !g_utf8_validate(bad, -1, &bad);) {
        place[bad - place] = '?';
    }
}

static void put_cell(const column *target, const cell *item, char *row) {
    char *place = row + target->offset;
    if (target->type == CELL_TEXT) {
        char number[NUMBER_TEXT_SIZE];
        put_text(place, item->text ? item->text : number_format(item->number, number),
                 target->size);
    } else if (target->type == CELL_REAL) {
        memcpy(place, &item->number, sizeof item->number);
    } else {
        const int64_t whole = (int64_t)item->number;
        memcpy(place, &whole, sizeof whole);
    }
}

static void fill_row(layout *table, const run_record *record, char *row) {
    memset(row, 0, table->width);
    for (size_t i = 0; i < table->columns->len; i++) {
        const column *each = table->columns->pdata[i];
        if (each->type == CELL_REAL) {
            put_cell(each, &(cell){.number = NAN}, row);
        }
    }
    list_cells(record, table->cells);
    for (size_t i = 0; i < table->cells->len; i++) {
        const cell *item = &g_array_index(table->cells, cell, i);
        put_cell(g_hash_table_lookup(table->by_name, item->name), item, row);
    }
}

/* One long message widens every row, so a large table is compressed. */
static hid_t create_dataset(hid_t file, hid_t type, hid_t space, size_t rows) {
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    if (rows > BLOCK_ROWS) {
        H5Pset_chunk(creation, 1, &(hsize_t){BLOCK_ROWS});
        H5Pset_deflate(creation, 1);
    }
    const hid_t dataset = H5Dcreate2(file, "runs", type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    return dataset;
}

static secant_code write_rows(hid_t file, layout *table, const results_source *source,
                              secant_error *error) {
    const hid_t type = row_type(table, source->count);
    const hid_t space = H5Screate_simple(1, &(hsize_t){source->count}, NULL);
    const hid_t dataset = create_dataset(file, type, space, source->count);
    char *block = g_malloc_n(BLOCK_ROWS, table->width);
    secant_code code = SECANT_OK;
    for (hsize_t first = 0; !code && first < source->count; first += BLOCK_ROWS) {
        const hsize_t count = MIN((hsize_t)BLOCK_ROWS, source->count - first);
        run_record record;
        for (size_t i = 0; !code && i < count; i++) {
            code = source->fetch(source->user, first + i, &record, NULL, error);
            if (!code) {
                fill_row(table, &record, block + i * table->width);
            }
        }
        const hid_t memory = H5Screate_simple(1, &count, NULL);
        H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, NULL, &count, NULL);
        if (!code && H5Dwrite(dataset, type, memory, space, H5P_DEFAULT, block) < 0) {
            code = h5_failure(error);
        }
        H5Sclose(memory);
    }
    g_free(block);
    H5Sclose(space);
    H5Tclose(type);
    return H5Dclose(dataset) < 0 && !code ? h5_failure(error) : code;
}

secant_code runs_table_write(hid_t file, const results_source *source, secant_error *error) {
    layout table = {
        .columns = g_ptr_array_new_with_free_func(g_free),
        .by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .cells = g_array_new(false, false, sizeof(cell)),
    };
    run_record record = {
        .problem = "", .params = "", .transform = "", .family = "", .method = "", .true_f = NAN};
    widen(&table, &record); /* so that a table with no rows has its columns */
    secant_code code = SECANT_OK;
    for (size_t i = 0; !code && i < source->count; i++) {
        code = source->fetch(source->user, i, &record, NULL, error);
        if (!code) {
            widen(&table, &record);
        }
    }
    code = code ? code : write_rows(file, &table, source, error);
    g_array_unref(table.cells);
    g_hash_table_unref(table.by_name);
    g_ptr_array_unref(table.columns);
    return code;
}
