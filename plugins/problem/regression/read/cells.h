/* Splits text into rows of cells, without changing it. */
#ifndef SECANT_REGRESSION_CELLS_H
#define SECANT_REGRESSION_CELLS_H

#include <secant/types.h>

/* Without the blanks and quotes around it, and with a doubled quote made single. */
typedef struct {
    const char *at;
    size_t length;
} cell;

/* For "%.*s" in a message. */
#define SHOWN(text) cell_shown_length(text), (text).at

typedef struct {
    const char *at; /* the text ends with a null byte */
    size_t line;    /* from 1 */
} position;

typedef struct {
    char separator;    /* a space stands for any run of blanks */
    bool hash_is_text; /* only "# " then starts a comment */
    /* A cell with doubled quotes lies in `unquoted`, at the place that it has in `text`. */
    const char *text;
    char *unquoted;
    position next, start;
    bool is_comment; /* it starts with #, which the cells leave out */
    cell *cells;
    size_t width; /* up to the last cell that is not empty */
    size_t count; /* with the empty cells at its end */
    size_t room;
    bool out_of_memory;
} row_reader;

/* Reads the next row that is not empty; false at the end. Free `cells` afterwards. */
bool row_next(row_reader *row);

/* Empty past the row's width. */
static inline cell row_cell(const row_reader *row, size_t column) {
    return column < row->width ? row->cells[column] : (cell){"", 0};
}

/* Makes the # of a comment part of its first cell. False if a blank or a quote follows the #. */
bool row_take_hash_as_text(row_reader *row);

cell cell_trimmed(const char *at, size_t length);
bool cell_is(cell text, const char *word); /* in any letter case */
bool cell_equal(cell a, cell b);

/* Empty, or a mark such as NA. */
bool cell_is_missing(cell text);

int cell_shown_length(cell text);

size_t count_bytes(const char *text, char byte);

#endif
