/* How a table is laid out, from its first rows. What could be read in two ways is refused. */
#ifndef SECANT_REGRESSION_LAYOUT_H
#define SECANT_REGRESSION_LAYOUT_H

#include "reading.h"

enum { SAMPLE_ROWS = 200 };

typedef struct {
    size_t numbers, words; /* among its first rows */
    size_t naturals;       /* the numbers that are digits alone */
    cell name;             /* empty if it has none */
    bool has_value;        /* in any row below the header */
    bool is_feature;
} table_column;

typedef struct {
    row_reader row;
    position top, body; /* the first line after any "sep=" line; the first after the header */
    size_t header_line; /* 0 if there is none */
    size_t unnamed;     /* 1 if the header has no cell for the first column, or else 0 */
    table_column *columns;
    size_t width, target;
    notation style;
    size_t totals_line; /* of the last row of data so far, if it announces totals; or 0 */
} table_layout;

/* In this order. The caller frees `columns` and the row's cells. */
bool layout_find_separator(const reading *file, table_layout *table);
bool layout_find_header(const reading *file, table_layout *table);
bool layout_choose_columns(const reading *file, table_layout *table);
bool layout_find_notation(const reading *file, table_layout *table);

/* Fails the run, since this row could be the header as well as data. */
bool layout_refuse_first_row(const reading *file, size_t line);

/* Whether the row that was just read repeats the header, as where two files were joined. */
bool layout_repeats_header(const table_layout *table);

/* Whether the row that was just read is a comment with a cell for each column, and a number. */
static inline bool layout_may_be_hashed_data(const table_layout *table) {
    const row_reader *row = &table->row;
    return row->is_comment && row->width <= table->width && row->count >= table->width &&
           row_count_numbers(row) > 0;
}

static inline bool layout_uses(const table_layout *table, size_t column) {
    return table->columns[column].is_feature || column == table->target;
}

static inline bool column_is_numeric(const table_column *column) {
    return column->numbers > 0 && column->numbers >= column->words;
}

#endif
