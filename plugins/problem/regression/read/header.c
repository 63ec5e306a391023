/* Which row names the columns, if any. The rows above it are a title. */
#include "layout.h"
#include "row_names.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FIRST_YEAR = 1800, LAST_YEAR = 2200 };

typedef enum { ROW_TITLE, ROW_NAMES, ROW_MIXED, ROW_DATA } row_kind;

/* Where the last column is empty, rows of data are narrower than their header. */
static bool is_whole_row(const table_layout *table) {
    const row_reader *row = &table->row;
    const bool ends_empty = row->width < table->width && row->count >= table->width;
    return !row->is_comment &&
           (row->width == table->width || (ends_empty && row_count_numbers(row) == row->width));
}

static bool profile_columns(const reading *file, table_layout *table) {
    table->columns = calloc(table->width, sizeof *table->columns);
    if (!table->columns) {
        return reading_fail(file, 0, "out of memory");
    }
    row_reader *row = &table->row;
    row->next = table->top;
    for (size_t rows = 0; rows < SAMPLE_ROWS && row_next(row); rows += !row->is_comment) {
        const size_t width = is_whole_row(table) ? row->width : 0;
        for (size_t i = 0; i < width; i++) {
            table->columns[i].naturals += is_digits(row->cells[i]);
            table->columns[i].numbers += is_number(row->cells[i]);
            table->columns[i].words += !is_number(row->cells[i]) && !cell_is_missing(row->cells[i]);
        }
    }
    return true;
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
    const bool is_wide = row->width >= table->width || row_names_are_quoted(table);
    if (numbers > 0 && words == 0 && !row->is_comment) {
        return is_wide ? ROW_DATA : ROW_MIXED;
    }
    if (!is_wide || words == 0 || (row->is_comment && row->width > table->width)) {
        return ROW_TITLE;
    }
    return numbers == 0 ? ROW_NAMES : row->is_comment ? ROW_TITLE : ROW_MIXED;
}

static bool row_has_name(const row_reader *row, cell name) {
    for (size_t i = 0; name.length > 0 && !is_number(name) && i < row->width; i++) {
        if (row->cells[i].length == name.length &&
            strncasecmp(row->cells[i].at, name.at, name.length) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether the row has the name of the target, or of the first column that is to be ignored. */
static bool has_requested_name(const reading *file, const table_layout *table) {
    const char *target = file->request->target ? file->request->target : "";
    const char *ignore = file->request->ignore ? file->request->ignore : "";
    const row_reader *row = &table->row;
    return (row_has_name(row, cell_trimmed(target, strlen(target))) ||
            (!row->is_comment && row_has_name(row, cell_trimmed(ignore, strcspn(ignore, ","))))) &&
           (row->width >= table->width || row_names_below(table) >= ROW_NAMES_POSSIBLE);
}

/* Takes the names from the row that was just read. */
static bool take_header(const reading *file, table_layout *table) {
    const row_reader *row = &table->row;
    table->unnamed = row_names_below(table) >= ROW_NAMES_POSSIBLE;
    if (row->width > table->width) {
        table_column *wider = realloc(table->columns, row->width * sizeof *wider);
        if (!wider) {
            return reading_fail(file, 0, "out of memory");
        }
        memset(wider + table->width, 0, (row->width - table->width) * sizeof *wider);
        table->columns = wider;
        table->width = row->width;
    }
    for (size_t i = table->unnamed; i < table->width; i++) {
        table->columns[i].name = row_cell(row, i - table->unnamed);
    }
    table->header_line = row->start.line;
    table->body = row->next;
    return true;
}

/* pandas names columns 0, 1, 2 and so on, and others name them by years. Above fractions, such a
 * row is unlikely to be data. */
static bool may_number_columns(table_layout *table) {
    row_reader *row = &table->row;
    size_t count = 0;
    size_t first = 0;
    for (size_t i = 0; i < row->width; i++) {
        const cell text = row->cells[i];
        if (!is_number(text)) {
            continue;
        }
        const size_t number = strtoull(text.at, NULL, 10);
        first = count == 0 && number >= FIRST_YEAR && number <= LAST_YEAR ? number : first;
        if (!is_digits(text) || number != first + count++) {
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

/* The rows down to the first of data. A position is null if there is no such row. */
typedef struct {
    position names, mixed, data;
    position title;  /* the last that is no comment, and lies above any mixed row */
    position hashed; /* the first comment below it that may be data */
    const char *after_names;
} top_rows;

/* Of two rows of names that touch, the first is taken, so that a bad first row of data is reported
 * and not passed over. */
static void note_row(const table_layout *table, top_rows *top) {
    const row_reader *row = &table->row;
    const row_kind kind = classify(table);
    if (kind == ROW_NAMES && row->start.at != top->after_names &&
        !(row->is_comment && top->after_names)) {
        top->names = row->start;
        top->after_names = row->is_comment ? NULL : row->next.at;
    } else if (kind == ROW_DATA) {
        top->data = row->start;
    } else if (top->mixed.at) {
        return;
    } else if (kind == ROW_MIXED) {
        top->mixed = row->start;
    } else if (!row->is_comment) {
        top->title = row->start;
        top->hashed = (position){0};
    } else if (!top->hashed.at && layout_may_be_hashed_data(table)) {
        top->hashed = row->start;
    }
}

static bool go_to(table_layout *table, position start) {
    table->row.next = start;
    return start.at && row_next(&table->row);
}

static bool refuse_wide_first_row(const reading *file, const table_layout *table) {
    const row_reader *row = &table->row;
    return reading_fail(file, row->start.line,
                        "this row has '%.*s' in column %zu, where most rows have no value; set "
                        "header=%zu if it names the columns",
                        SHOWN(row->cells[row->width - 1]), row->width, row->start.line);
}

static bool do_without_header(const reading *file, table_layout *table, const top_rows *top) {
    const row_names found = go_to(table, top->title) ? row_names_below(table) : ROW_NAMES_ABSENT;
    if (found == ROW_NAMES_PRESENT) {
        return take_header(file, table);
    }
    if (found != ROW_NAMES_ABSENT) {
        return row_names_refuse(file, top->title.line, found);
    }
    const position first = top->mixed.at ? top->mixed : top->data.at ? top->data : table->top;
    table->body = top->hashed.at && top->hashed.at < first.at ? top->hashed : first;
    if (!go_to(table, first)) {
        return true;
    }
    if (table->row.width > table->width && !table->row.is_comment) {
        return refuse_wide_first_row(file, table);
    }
    const bool is_doubtful =
        top->mixed.at ? table->row.width == table->width : may_number_columns(table);
    return !is_doubtful || layout_refuse_first_row(file, first.line);
}

static bool search(const reading *file, table_layout *table) {
    row_reader *row = &table->row;
    top_rows top = {0};
    for (size_t rows = 0; !top.data.at && rows < SAMPLE_ROWS && row_next(row);
         rows += !row->is_comment) {
        if (has_requested_name(file, table)) {
            return take_header(file, table);
        }
        note_row(table, &top);
    }
    return go_to(table, top.names) ? take_header(file, table)
                                   : do_without_header(file, table, &top);
}

bool layout_repeats_header(const table_layout *table) {
    size_t i = 0;
    while (i + table->unnamed < table->width &&
           cell_equal(row_cell(&table->row, i), table->columns[i + table->unnamed].name)) {
        i++;
    }
    return i + table->unnamed == table->width && table->row.width <= i;
}

bool layout_find_header(const reading *file, table_layout *table) {
    if (!profile_columns(file, table)) {
        return false;
    }
    table->body = table->row.next = table->top;
    const long header = file->request->header;
    return header == 0 || (header == FIND_HEADER ? search : go_to_header)(file, table);
}
