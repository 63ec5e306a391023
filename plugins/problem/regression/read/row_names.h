/* R's write.table gives the column of row names no cell in the header. A title, or a header that
 * lacks its last name, may be one cell short as well. */
#ifndef SECANT_REGRESSION_ROW_NAMES_H
#define SECANT_REGRESSION_ROW_NAMES_H

#include "layout.h"

typedef enum {
    ROW_NAMES_ABSENT,
    ROW_NAMES_UNCLEAR,  /* and would be so even if the row were known to be the header */
    ROW_NAMES_POSSIBLE, /* they are there if the row is the header */
    ROW_NAMES_PRESENT
} row_names;

/* Whether the row that was just read is one cell short, and it and the next start with quotes. */
bool row_names_are_quoted(const table_layout *table);

/* What the row that was just read, and those below it, show. */
row_names row_names_below(const table_layout *table);

/* Fails the run for a row that leaves them unclear or possible. */
bool row_names_refuse(const reading *file, size_t line, row_names found);

#endif
