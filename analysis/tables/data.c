/* Tables in CSV and JSON, with numbers that parse back to the same value. */
#include "analysis/tables/formats.h"
#include "support/number.h"

#include <math.h>
#include <string.h>

/* A column as programs see it. */
typedef struct {
    const char *name;
    size_t column;
    bool is_high;
} data_field;

static GArray *fields_of(const data_table *table) {
    GArray *fields = pool_list(table->pool, sizeof(data_field));
    for (size_t i = 0; i < table->columns->len; i++) {
        const table_column *column = table_column_at(table, i);
        if (column->format == CELL_RANGE) {
            const data_field ends[] = {
                {pool_printf(table->pool, "%s low", column->header), i, false},
                {pool_printf(table->pool, "%s high", column->header), i, true}};
            g_array_append_vals(fields, ends, 2);
        } else {
            const data_field field = {label_plain(column->header, table->pool), i, false};
            g_array_append_val(fields, field);
        }
    }
    return fields;
}

static void append_csv_text(GString *out, const char *text) {
    const char first = text[strspn(text, " ")];
    const bool formula = first && strchr("=+-@\t\r", first);
    /* Some spreadsheets split at semicolons or tabs, which could lay a formula bare. */
    const bool quoted = text[strcspn(text, ",;\t\"\r\n")] != '\0';
    g_string_append(out, quoted ? "\"" : "");
    g_string_append(out, formula ? "'" : "");
    for (; *text; text++) {
        g_string_append(out, *text == '"' ? "\"" : "");
        g_string_append_c(out, *text);
    }
    g_string_append(out, quoted ? "\"" : "");
}

void append_json_text(GString *out, const char *text) {
    g_string_append_c(out, '"');
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || strchr("<>&\x7f", *text)) {
            g_string_append_printf(out, "\\u%04x", (unsigned)*text);
        } else {
            g_string_append(out, *text == '"' || *text == '\\' ? "\\" : "");
            g_string_append_c(out, *text);
        }
    }
    g_string_append_c(out, '"');
}

static void append_field(const data_table *table, size_t row, const data_field *field, bool json,
                         GString *out) {
    const table_cell *cell = table_cell_at(table, row, field->column);
    const cell_format format = table_column_at(table, field->column)->format;
    const double number = field->is_high ? cell->high : cell->number;
    char digits[NUMBER_TEXT_SIZE];
    if (format == CELL_TEXT) {
        (json ? append_json_text
              : append_csv_text)(out, label_plain(cell->text ? cell->text : "", table->pool));
    } else if (json && !isfinite(number)) {
        g_string_append(out, "null");
    } else if (number == rint(number) && fabs(number) < 1e15) {
        g_string_append_printf(out, "%.0f", number);
    } else if (!isnan(number)) {
        g_string_append(out, number_format(number, digits));
    }
}

void table_as_csv(const data_table *table, GString *out) {
    const GArray *fields = fields_of(table);
    for (size_t line = 0; line <= table_rows(table); line++) {
        for (size_t i = 0; i < fields->len; i++) {
            const data_field *field = &g_array_index(fields, data_field, i);
            g_string_append(out, i ? "," : "");
            if (line == 0) {
                append_csv_text(out, field->name);
            } else {
                append_field(table, line - 1, field, false, out);
            }
        }
        g_string_append_c(out, '\n');
    }
}

void table_as_json(const data_table *table, GString *out) {
    const GArray *fields = fields_of(table);
    g_string_append_c(out, '[');
    for (size_t row = 0; row < table_rows(table); row++) {
        g_string_append(out, row ? ",\n{" : "\n{");
        for (size_t i = 0; i < fields->len; i++) {
            const data_field *field = &g_array_index(fields, data_field, i);
            g_string_append(out, i ? "," : "");
            append_json_text(out, field->name);
            g_string_append_c(out, ':');
            append_field(table, row, field, true, out);
        }
        g_string_append_c(out, '}');
    }
    g_string_append(out, "\n]\n");
}
