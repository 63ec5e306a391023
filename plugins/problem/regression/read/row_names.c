#include "row_names.h"

#include <stdio.h>
#include <stdlib.h>

/* The first column, as far as it is sampled. */
typedef struct {
    bool can_name; /* it holds words or digits, and repeats none */
    bool counts;   /* the rows, from 0 or 1 */
    bool has_word;
} first_column;

static bool is_among(cell text, const cell *others, size_t count) {
    while (count > 0 && !cell_equal(text, others[count - 1])) {
        count--;
    }
    return count > 0;
}

static first_column survey_below(const row_reader *above) {
    row_reader row = *above;
    row.cells = NULL;
    row.room = 0;
    cell seen[SAMPLE_ROWS];
    first_column found = {.can_name = true, .counts = true};
    for (size_t rows = 0; rows < SAMPLE_ROWS && row_next(&row); rows += !row.is_comment) {
        if (row.is_comment) {
            continue;
        }
        const cell text = seen[rows] = row.cells[0];
        const bool is_word = !is_number(text) && !cell_is_missing(text);
        found.can_name &= (is_word || is_digits(text)) && !is_among(text, seen, rows);
        found.has_word |= is_word;
        found.counts = found.counts && is_digits(text) &&
                       strtoull(text.at, NULL, 10) == rows + cell_is(seen[0], "1");
    }
    free(row.cells);
    return found;
}

/* Blanks part the words of a title too. */
static bool may_be_prose(const row_reader *row) {
    const cell second = row->cells[1];
    return row->separator == ' ' || (second.length > 0 && second.at[-1] == ' ');
}

bool row_names_are_quoted(const table_layout *table) {
    const row_reader *row = &table->row;
    return row->width + 1 == table->width && *row->start.at == '"' && *row->next.at == '"';
}

row_names row_names_below(const table_layout *table) {
    const row_reader *row = &table->row;
    if (row_names_are_quoted(table)) {
        return ROW_NAMES_PRESENT;
    }
    if (row->width + 1 != table->width || row->width < 2 || row->is_comment ||
        row_count_numbers(row) == row->width) {
        return ROW_NAMES_ABSENT;
    }
    const first_column first = survey_below(row);
    const bool is_padded = row->separator != ' ' && row->count > row->width;
    if (!first.can_name) {
        return is_padded || may_be_prose(row) ? ROW_NAMES_ABSENT : ROW_NAMES_UNCLEAR;
    }
    if (is_padded) {
        return ROW_NAMES_UNCLEAR;
    }
    return first.has_word || (first.counts && !may_be_prose(row)) ? ROW_NAMES_PRESENT
                                                                  : ROW_NAMES_POSSIBLE;
}

bool row_names_refuse(const reading *file, size_t line, row_names found) {
    char setting[32];
    snprintf(setting, sizeof setting, "set header=%zu", line);
    return reading_fail(file, line,
                        "this row is one cell shorter than the table; if it is the header, and the "
                        "first column only names the rows, %s; otherwise name each column, or put "
                        "# before a title",
                        found == ROW_NAMES_POSSIBLE ? setting : "start it with an empty cell");
}
