/* The ratio for each value of a setting. */
#include "analysis/compare/by_setting.h"
#include "analysis/tables/kinds.h"

static void add_point(data_table *table, const char *label, const setting_point *point) {
    const ratio_estimate *estimate = &point->found.estimate;
    table_add_text(table, label);
    table_add_number(table, point->value);
    table_add_number(table, (double)point->method->solved);
    table_add_number(table, estimate->ratio);
    table_add_cell(table, (table_cell){.number = estimate->low, .high = estimate->high});
    table_add_number(table, point->found.verdict == IS_BASELINE ? NAN : (double)estimate->common);
    table_add_text(table, verdict_name(point->found.verdict));
    table_add_number(table, point->found.p_value);
}

void fill_by_setting(comparison *compared, data_table *table) {
    static const table_column columns[] = {{"solved", CELL_COUNT},   {"ratio", CELL_RATIO},
                                           {"interval", CELL_RANGE}, {"common", CELL_COUNT},
                                           {"verdict", CELL_TEXT},   {"p", CELL_CHANCE}};
    const setting_sweep sweep = sweep_of_setting(compared);
    table_add_column(table, "method", CELL_TEXT);
    table_add_column(table, sweep.name, CELL_PRECISE);
    table->key_columns = table->columns->len;
    g_array_append_vals(table->columns, columns, G_N_ELEMENTS(columns));
    for (guint i = 0; i < sweep.lines->len; i++) {
        const setting_line *line = &g_array_index(sweep.lines, setting_line, i);
        for (guint k = 0; k < line->points->len; k++) {
            add_point(table, line->label, &g_array_index(line->points, setting_point, k));
        }
    }
    table->title = sweep.title;
    table->caption = sweep.caption;
    table->if_empty = "No method has a number for this setting.";
}
