/* Which row names the columns, if any. The rows above it are a title. */
#include "layout.h"

#include <stdlib.h>
#include <string.h>

typedef enum { ROW_TITLE, ROW_NAMES, ROW_MIXED, ROW_DATA } row_kind;

static bool profile_columns(const reading *file, table_layout *table) {
    table->columns = calloc(table->width, sizeof *table->columns);
    if (!table->columns) {
        return reading_fail(file, 0, "out of memory");
    }
    row_reader *row = &table->row;
    row->next = table->top;
    for (size_t rows = 0; rows < SAMPLE_ROWS && row_next(row); rows += !row->is_comment) {
        for (size_t i = 0; row->width == table->width && !row->is_comment && i < row->width; i++) {
            table->columns[i].numbers += is_number(row->cells[i]);
            table->columns[i].words += !is_number(row->cells[i]) && !cell_is_missing(row->cells[i]);
        }
    }
    return true;
}

/* R's write.table quotes the rows' names, and gives their column no cell in the header. */
static bool lacks_first_name(const table_layout *table) {
    const row_reader *row = &table->row;
    return row->width + 1 == table->width && *row->start.at == '"' && *row->next.at == '"';
}

/* It goes by the columns that hold numbers further down. */
static row_kind classify(const table_layout *table) {
    const row_reader *row = &table->row;
    size_t numbers = 0;
    size_t words = 0;
    for (size_t i = 0; i < table->width; i++) {
        const cell text = row_cell(row, i);
        if (column_is_numeric(&table->columns[i]) && !cell_is_missing(text)) {
            ++*(is_number(text) ? &numbers : &words);
        }
    }
    const bool is_wide = row->width >= table->width || lacks_first_name(table);
    if (numbers > 0 && words == 0 && !row->is_comment) {
        return is_wide ? ROW_DATA : ROW_MIXED;
    }
    if (!is_wide || words == 0 || (row->is_comment && row->width > table->width)) {
        return ROW_TITLE;
    }
    return numbers == 0 ? ROW_NAMES : row->is_comment ? ROW_TITLE : ROW_MIXED;
}

static bool names_target(const reading *file, const table_layout *table) {
    const char *target = file->request->target;
    const row_reader *row = &table->row;
    const bool can = target && !is_number((cell){target, strlen(target)}) &&
                     (row->width >= table->width || lacks_first_name(table));
    for (size_t i = 0; can && i < row->width; i++) {
        if (cell_is(row->cells[i], target)) {
            return true;
        }
    }
    return false;
}

/* Takes the names from the row that was just read. */
static bool take_header(const reading *file, table_layout *table) {
    const row_reader *row = &table->row;
    const size_t shift = lacks_first_name(table);
    if (row->width > table->width) {
        table_column *wider = reallocarray(table->columns, row->width, sizeof *wider);
        if (!wider) {
            return reading_fail(file, 0, "out of memory");
        }
        memset(wider + table->width, 0, (row->width - table->width) * sizeof *wider);
        table->columns = wider;
        table->width = row->width;
    }
    for (size_t i = shift; i < table->width; i++) {
        table->columns[i].name = row_cell(row, i - shift);
    }
    table->header_line = row->start.line;
    table->body = row->next;
    return true;
}

/* pandas names columns 0, 1, 2 and so on. Above fractions, such a row is unlikely to be data. */
static bool may_number_columns(table_layout *table) {
    row_reader *row = &table->row;
    size_t count = 0;
    for (size_t i = 0; i < row->width; i++) {
        const cell text = row->cells[i];
        if (!is_number(text)) {
            continue;
        }
        if (strspn(text.at, "0123456789") < text.length || strtoull(text.at, NULL, 10) != count++) {
            return false;
        }
    }
    const bool goes_on = count >= 2 && row_next(row);
    for (size_t i = 0; goes_on && i < row->width; i++) {
        if (is_number(row->cells[i]) &&
            strspn(row->cells[i].at, "-0123456789") < row->cells[i].length) {
            return true;
        }
    }
    return false;
}

bool layout_refuse_first_row(const reading *file, size_t line) {
    return reading_fail(file, line,
                        "this row may be the header, or data; set header=%zu if it names the "
                        "columns, or header=0 if no row does",
                        line);
}

static bool go_to_header(const reading *file, table_layout *table) {
    const size_t line = (size_t)file->request->header;
    while (row_next(&table->row) && table->row.start.line <= line) {
        if (table->row.start.line == line) {
            return take_header(file, table);
        }
    }
    return reading_fail(file, line, "header=%zu, but no row starts on this line", line);
}

/* Of two rows of names that touch, the first is taken, so that a bad first row of data is reported
 * and not passed over. */
static bool search(const reading *file, table_layout *table) {
    row_reader *row = &table->row;
    position names = {0};
    position mixed = {0};
    const char *after_names = NULL;
    row_kind kind = ROW_TITLE;
    for (size_t rows = 0; kind != ROW_DATA && rows < SAMPLE_ROWS && row_next(row);
         rows += !row->is_comment) {
        if (names_target(file, table)) {
            return take_header(file, table);
        }
        kind = classify(table);
        if (kind == ROW_NAMES && (row->start.at != after_names) &&
            !(row->is_comment && after_names)) {
            names = row->start;
            after_names = row->is_comment ? NULL : row->next.at;
        }
        mixed = kind == ROW_MIXED && !mixed.at ? row->start : mixed;
    }
    if (names.at) {
        row->next = names;
        return row_next(row) && take_header(file, table);
    }
    table->body = mixed.at ? mixed : kind == ROW_DATA ? row->start : table->top;
    row->next = table->body;
    const bool is_doubtful =
        row_next(row) && (mixed.at ? row->width >= table->width : may_number_columns(table));
    return !is_doubtful || layout_refuse_first_row(file, table->body.line);
}

bool layout_find_header(const reading *file, table_layout *table) {
    if (!profile_columns(file, table)) {
        return false;
    }
    table->body = table->row.next = table->top;
    const long header = file->request->header;
    return header == 0 || (header == FIND_HEADER ? search : go_to_header)(file, table);
}
