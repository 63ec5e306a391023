#include "totals.h"

#include <math.h>

/* Cells are often saved with fewer digits than were summed. */
static const double tolerance = 1e-3;

bool totals_are_announced(const table_layout *table) {
    static const char *const words[] = {"total", "totals", "total:", "grand total",
                                        "sum",   "summe",  "gesamt"};
    for (size_t i = 0; i < table->width; i++) {
        for (size_t k = 0; !layout_uses(table, i) && k < sizeof words / sizeof *words; k++) {
            if (cell_is(row_cell(&table->row, i), words[k])) {
                return true;
            }
        }
    }
    return false;
}

static bool ends_in_sum(const double *column, size_t rows, size_t stride) {
    double sum = 0;
    for (size_t row = 0; row + 1 < rows; row++) {
        sum += column[row * stride];
    }
    return fabs(column[(rows - 1) * stride] - sum) < tolerance * fabs(sum);
}

bool totals_add_up(const dataset *data) {
    if (data->rows < 3) {
        return false;
    }
    bool found = data->classes == 0 && ends_in_sum(data->targets, data->rows, 1);
    for (size_t i = 0; !found && i < data->features; i++) {
        found = ends_in_sum(data->values + i, data->rows, data->features);
    }
    return found;
}
