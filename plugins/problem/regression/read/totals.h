/* A spreadsheet's last row of totals would pass for data, where the column that names it is
 * ignored. */
#ifndef SECANT_REGRESSION_TOTALS_H
#define SECANT_REGRESSION_TOTALS_H

#include "layout.h"

/* Whether the row that was just read has a word such as "Total" in a column that is not used. */
bool totals_are_announced(const table_layout *table);

/* Whether the last row of dense data has, in some column, the sum of the rows above it. */
bool totals_add_up(const dataset *data);

#endif
