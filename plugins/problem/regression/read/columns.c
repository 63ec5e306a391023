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

/* A first column with no name holds the names of the rows, as pandas and R write them. */
bool layout_choose_columns(const reading *file, table_layout *table) {
    bool is_first = true;
    for (size_t i = 0; i < table->width; i++) {
        table_column *column = &table->columns[i];
        const bool is_blank = column->numbers + column->words == 0;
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
    return true;
}
