/* Which column is the target, and which are features. */
#include "layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LISTED_COLUMNS = 12 };

static bool refuse_column(const reading *file, const table_layout *table, cell typed) {
    char names[SECANT_MESSAGE_SIZE] = "";
    for (size_t i = 0; table->header_line && i < table->width && i <= LISTED_COLUMNS; i++) {
        const cell name = i == LISTED_COLUMNS ? (cell){"...", 3} : table->columns[i].name;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%.*s",
                 i ? ", " : ", and the header has: ", SHOWN(name));
    }
    return reading_fail(file, table->header_line, "no column is '%.*s'; they count from 1 to %zu%s",
                        SHOWN(typed), table->width, *names ? names : ", and have no header");
}

static size_t count_named(const table_layout *table, cell typed, bool fold, size_t *column) {
    size_t count = 0;
    for (size_t i = 0; i < table->width && typed.length > 0; i++) {
        const cell name = table->columns[i].name;
        if (name.length == typed.length &&
            (fold ? strncasecmp : strncmp)(name.at, typed.at, name.length) == 0) {
            *column = i;
            count++;
        }
    }
    return count;
}

/* By its name, or else its number: from 1, or from the end if negative. */
static bool find_column(const reading *file, const table_layout *table, cell typed,
                        size_t *column) {
    size_t count = count_named(table, typed, false, column);
    count = count ? count : count_named(table, typed, true, column);
    if (count > 0) {
        return count == 1 ||
               reading_fail(file, table->header_line, "%zu columns are named '%.*s'; give a number",
                            count, SHOWN(typed));
    }
    char *end = NULL;
    const long number = strtol(typed.at, &end, 10);
    *column = number > 0 ? (size_t)number - 1 : table->width + (size_t)number;
    return (end == typed.at + typed.length && *column < table->width) ||
           refuse_column(file, table, typed);
}

/* A name may hold a comma itself. */
static bool ignore_columns(const reading *file, table_layout *table, const char *list) {
    size_t column = 0;
    const bool is_one = count_named(table, cell_trimmed(list, strlen(list)), true, &column) > 0;
    for (size_t length = 0; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, is_one ? "" : ",");
        if (!find_column(file, table, cell_trimmed(list, length), &column)) {
            return false;
        }
        table->columns[column].is_feature = false;
    }
    return true;
}

/* It reads only until each column has shown a value, which is mostly in the first row. */
static void find_values(table_layout *table) {
    row_reader *row = &table->row;
    size_t found = 0;
    for (row->next = table->body; found < table->width && row_next(row);) {
        if (row->is_comment || layout_repeats_header(table)) {
            continue;
        }
        for (size_t i = 0; i < table->width; i++) {
            table_column *column = &table->columns[i];
            found += !column->has_value && !cell_is_missing(row_cell(row, i));
            column->has_value |= !cell_is_missing(row_cell(row, i));
        }
    }
}

/* To pass over a column that has a name would shift x, or make another column the target. */
static bool require_values(const reading *file, const table_layout *table) {
    char list[SECANT_MESSAGE_SIZE / 2] = "";
    size_t empty = 0;
    bool has_rows = false;
    for (size_t i = 0; i < table->width; i++) {
        const table_column *column = &table->columns[i];
        has_rows |= column->has_value;
        if (layout_uses(table, i) && !column->has_value) {
            const size_t used = strlen(list);
            snprintf(list + used, sizeof list - used,
                     column->name.length ? "%s%zu, '%.*s'," : "%s%zu",
                     empty++ ? " and column " : "", i + 1, SHOWN(column->name));
        }
    }
    return !has_rows || empty == 0 ||
           reading_fail(file, table->header_line,
                        "column %s %s no value in any row; ignore= leaves columns out, and "
                        "target= chooses the target",
                        list, empty > 1 ? "have" : "has");
}

/* A first column with no name holds the names of the rows, as pandas and R write them. */
bool layout_choose_columns(const reading *file, table_layout *table) {
    find_values(table);
    bool is_first = true;
    for (size_t i = 0; i < table->width; i++) {
        table_column *column = &table->columns[i];
        const bool is_blank = !column->has_value;
        column->is_feature =
            column->name.length > 0 || !(is_blank || (is_first && table->header_line));
        is_first = is_first && is_blank && column->name.length == 0;
    }
    const read_request *request = file->request;
    if (request->ignore && !ignore_columns(file, table, request->ignore)) {
        return false;
    }
    table->target = table->width - 1;
    while (table->target > 0 && !table->columns[table->target].is_feature) {
        table->target--;
    }
    if (request->target &&
        !find_column(file, table, cell_trimmed(request->target, strlen(request->target)),
                     &table->target)) {
        return false;
    }
    table->columns[table->target].is_feature = false;
    for (size_t i = 0; i < table->width; i++) {
        file->data->features += table->columns[i].is_feature;
    }
    return require_values(file, table);
}
