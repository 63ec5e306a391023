#include "analysis/tables/table.h"

#include <math.h>

data_table *table_new(memory_pool *pool) {
    data_table *table = POOL_ARRAY(pool, data_table, 1);
    table->pool = pool;
    table->key_columns = 1;
    table->columns = pool_list(pool, sizeof(table_column));
    table->cells = pool_list(pool, sizeof(table_cell));
    return table;
}

void table_add_column(data_table *table, const char *header, cell_format format) {
    const table_column column = {pool_printable(table->pool, header), format};
    g_array_append_val(table->columns, column);
}

void table_add_cell(data_table *table, table_cell cell) { g_array_append_val(table->cells, cell); }

void table_add_text(data_table *table, const char *text) {
    table_add_cell(table, (table_cell){.text = text, .number = NAN, .high = NAN});
}

void table_add_number(data_table *table, double number) {
    table_add_cell(table, (table_cell){.number = number});
}

size_t table_rows(const data_table *table) {
    return table->columns->len ? table->cells->len / table->columns->len : 0;
}

const table_column *table_column_at(const data_table *table, size_t column) {
    return &g_array_index(table->columns, table_column, column);
}

const table_cell *table_cell_at(const data_table *table, size_t row, size_t column) {
    return &g_array_index(table->cells, table_cell, row * table->columns->len + column);
}

static const char *with_commas(memory_pool *pool, double number) {
    GString *text = pool_string(pool);
    g_string_printf(text, "%.0f", number);
    for (gssize at = (gssize)text->len - 3; at > (number < 0); at -= 3) {
        g_string_insert_c(text, at, ',');
    }
    return text->str;
}

const char *number_for_readers(memory_pool *pool, double number, cell_format format) {
    if (isnan(number)) {
        return "";
    }
    if (format == CELL_COUNT && fabs(number) < 1e15) {
        return with_commas(pool, number);
    }
    if (format == CELL_CHANCE) {
        return number < 0.001 ? "<0.001" : pool_printf(pool, "%.3f", number);
    }
    if (format == CELL_RATIO || format == CELL_RANGE) {
        return pool_printf(pool, number >= 0.1 && number < 1e4 ? "%.2f" : "%.2g", number);
    }
    return pool_printf(pool, "%.*g", format == CELL_PRECISE ? 10 : 4, number);
}

const char *table_cell_text(const data_table *table, size_t row, size_t column) {
    const table_cell *cell = table_cell_at(table, row, column);
    const cell_format format = table_column_at(table, column)->format;
    if (cell->text) {
        return pool_printable(table->pool, cell->text);
    }
    const char *number = number_for_readers(table->pool, cell->number, format);
    if (format != CELL_RANGE || !*number) {
        return number;
    }
    return pool_printf(table->pool, "%s to %s", number,
                       number_for_readers(table->pool, cell->high, format));
}
