/* A table, apart from the format in which it is written. */
#ifndef SECANT_ANALYSIS_TABLE_H
#define SECANT_ANALYSIS_TABLE_H

#include "analysis/pool.h"

#include <stdbool.h>

/* How readers see a column. Programs, through CSV and JSON, get every digit. */
typedef enum {
    CELL_TEXT,
    CELL_COUNT,   /* 12,457 */
    CELL_RATIO,   /* 1.37 */
    CELL_CHANCE,  /* 0.042, or <0.001 */
    CELL_REAL,    /* 4 digits */
    CELL_PRECISE, /* 10 digits */
    CELL_RANGE,   /* 1.21 to 1.55; programs get two columns, "HEADER low" and "HEADER high" */
} cell_format;

typedef struct {
    const char *header;
    cell_format format;
} table_column;

typedef struct {
    const char *text; /* in a column of numbers, what readers see in place of the number */
    double number;    /* NaN for none */
    double high;      /* of a range */
    bool strong;      /* the best among its peers */
} table_cell;

typedef struct {
    memory_pool *pool;
    const char *title, *caption; /* NULL for none */
    const char *if_empty;        /* what readers see in place of a table with no rows */
    const char *finding;         /* what it shows, in a sentence; NULL for most */
    GArray *columns, *cells;
    /* For LaTeX, if the table is too wide: it leaves out so many of the last columns, and if it
     * must be split, each part repeats so many of the first. */
    size_t optional_columns, key_columns;
} data_table;

/* Add every column, and then the cells, row by row. Texts are not copied. */
data_table *table_new(memory_pool *pool);
void table_add_column(data_table *table, const char *header, cell_format format);
void table_add_cell(data_table *table, table_cell cell);
void table_add_text(data_table *table, const char *text);
void table_add_number(data_table *table, double number);

size_t table_rows(const data_table *table);
const table_column *table_column_at(const data_table *table, size_t column);
const table_cell *table_cell_at(const data_table *table, size_t row, size_t column);

/* A cell or a number as readers see it, free of control characters. */
const char *table_cell_text(const data_table *table, size_t row, size_t column);
const char *number_for_readers(memory_pool *pool, double number, cell_format format);

#endif
