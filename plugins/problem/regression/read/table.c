/* Reads the rows of a CSV file, or of a table with another separator. */
#include "layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = 128 };

static const char *describe_column(const table_layout *table, size_t column, char text[NAME_SIZE]) {
    const cell name = table->columns[column].name;
    snprintf(text, NAME_SIZE, name.length ? "column %zu, '%.*s'," : "column %zu", column + 1,
             SHOWN(name));
    return text;
}

static bool refuse_cell(const reading *file, const table_layout *table, size_t column) {
    char name[NAME_SIZE];
    describe_column(table, column, name);
    const cell text = row_cell(&table->row, column);
    const size_t line = table->row.start.line;
    if (cell_is_missing(text)) {
        return reading_fail(file, line,
                            "%s has no value; skip_incomplete=true leaves out such rows", name);
    }
    if (is_number(text)) {
        const char *mark = table->style.mark == '.' ? "point" : "comma";
        return reading_fail(
            file, line,
            "%s has '%.*s', but the file's decimal mark is a %s; if this mark parts "
            "thousands, set decimal=%s",
            name, SHOWN(text), mark, mark);
    }
    return reading_fail(file, line, "%s has '%.*s', which is not a finite number%s", name,
                        SHOWN(text),
                        column_is_numeric(&table->columns[column])
                            ? ""
                            : "; ignore= leaves a column out, and target= chooses the target");
}

/* As where two files were joined. */
static bool repeats_header(const table_layout *table) {
    size_t i = 0;
    while (i < table->width && cell_equal(row_cell(&table->row, i), table->columns[i].name)) {
        i++;
    }
    return i == table->width;
}

static bool is_incomplete(const table_layout *table) {
    for (size_t i = 0; i < table->width; i++) {
        if (layout_uses(table, i) && cell_is_missing(row_cell(&table->row, i))) {
            return true;
        }
    }
    return false;
}

/* Where the first column holds words, "#1" may be one of them. */
static bool is_comment(const table_layout *table) {
    const row_reader *row = &table->row;
    return row->is_comment &&
           (row->width != table->width || table->columns[0].words == 0 ||
            column_is_numeric(&table->columns[0]) || row->cells[0].at != row->start.at + 1);
}

static bool read_row(reading *file, const table_layout *table) {
    const row_reader *row = &table->row;
    if (is_comment(table) || repeats_header(table) ||
        (file->request->skip_incomplete && is_incomplete(table))) {
        return true;
    }
    if (row->width > table->width) {
        return reading_fail(file, row->start.line,
                            "this row has %zu columns, but the table has %zu", row->width,
                            table->width);
    }
    dataset *data = file->data;
    double *value = data->values + data->rows * data->features;
    for (size_t i = 0; i < table->width; i++) {
        if (table->columns[i].is_feature && !number_read(row_cell(row, i), table->style, value++)) {
            return refuse_cell(file, table, i);
        }
    }
    const cell target = row_cell(row, table->target);
    double number = 0;
    if (!number_read(target, table->style, &number) &&
        (cell_is_missing(target) || is_number(target))) {
        return refuse_cell(file, table, table->target);
    }
    const bool added = targets_add(file, target, table->style, row->start.line);
    data->rows++;
    return added;
}

static bool read_rows(reading *file, table_layout *table) {
    /* Blank lines take no room, since a row has a byte or more for each feature. */
    const size_t lines = count_bytes(table->body.at, '\n') + 1;
    const size_t fitting = strlen(table->body.at) / (file->data->features + 1) + 1;
    if (!dataset_reserve_dense(file->data, lines < fitting ? lines : fitting)) {
        return reading_fail(file, 0, "not enough memory for %zu rows of %zu features", lines,
                            file->data->features);
    }
    for (table->row.next = table->body; row_next(&table->row);) {
        if (!read_row(file, table)) {
            return false;
        }
    }
    if (table->row.out_of_memory) {
        return reading_fail(file, table->row.start.line, "not enough memory for this row");
    }
    const bool has_guessed = file->request->header == FIND_HEADER && !table->header_line;
    return !has_guessed || !targets_start_alone(file) ||
           layout_refuse_first_row(file, table->body.line);
}

bool table_read(reading *file) {
    table_layout table = {0};
    const bool read = layout_find_separator(file, &table) && layout_find_header(file, &table) &&
                      layout_choose_columns(file, &table) && layout_find_notation(file, &table) &&
                      read_rows(file, &table);
    free(table.columns);
    free(table.row.cells);
    return read;
}
