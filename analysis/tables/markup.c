/* Tables in Markdown and HTML. */
#include "analysis/tables/formats.h"

#include <string.h>

enum { MOST_HTML_CELLS = 20000 };

/* What surrounds the cells of a row in one language. */
typedef struct {
    text_writer escape;
    const char *row_start, *row_end, *between;
    const char *text_start, *number_start, *cell_end;
    const char *strong_start, *strong_end;
} row_markup;

static void escape_markdown(GString *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&", *text)) {
            append_html(out, (char[]){*text, '\0'});
        } else {
            g_string_append_printf(out, "%s%c", strchr("\\`*_[]|$~#", *text) ? "\\" : "", *text);
        }
    }
}

static void append_markdown(GString *out, const char *label) {
    label_append_tex(out, label, escape_markdown);
}

static const size_t HEADER_ROW = (size_t)-1;

static void append_row(const data_table *table, size_t row, const row_markup *markup,
                       GString *out) {
    g_string_append(out, markup->row_start);
    for (size_t column = 0; column < table->columns->len; column++) {
        const table_column *heading = table_column_at(table, column);
        const bool strong = row != HEADER_ROW && table_cell_at(table, row, column)->strong;
        g_string_append(out, column > 0 ? markup->between : "");
        g_string_append(out,
                        heading->format == CELL_TEXT ? markup->text_start : markup->number_start);
        g_string_append(out, strong ? markup->strong_start : "");
        markup->escape(out,
                       row == HEADER_ROW ? heading->header : table_cell_text(table, row, column));
        g_string_append(out, strong ? markup->strong_end : "");
        g_string_append(out, markup->cell_end);
    }
    g_string_append(out, markup->row_end);
}

static void append_rows(const data_table *table, size_t rows, const row_markup *markup,
                        GString *out) {
    for (size_t row = 0; row < rows; row++) {
        append_row(table, row, markup, out);
    }
}

static void append_alignments(const data_table *table, GString *out) {
    for (size_t column = 0; column < table->columns->len; column++) {
        g_string_append(out, table_column_at(table, column)->format == CELL_TEXT ? "|---" : "|--:");
    }
}

static void append_note(const char *before, const char *text, const char *after,
                        const row_markup *markup, GString *out) {
    if (text) {
        g_string_append(out, before);
        markup->escape(out, text);
        g_string_append(out, after);
    }
}

void table_as_markdown(const data_table *table, GString *out) {
    static const row_markup markup = {append_markdown, "| ", " |\n", " | ", "", "", "", "**", "**"};
    append_note("### ", table->title, "\n\n", &markup, out);
    append_row(table, HEADER_ROW, &markup, out);
    append_alignments(table, out);
    g_string_append(out, "|\n");
    append_rows(table, table_rows(table), &markup, out);
    append_note("\n", table->caption, "\n", &markup, out);
}

void table_as_html(const data_table *table, GString *out) {
    static const row_markup head = {label_append_html, "<tr>",  "</tr>\n", "", "<th>",
                                    "<th class=num>",  "</th>", "",        ""};
    static const row_markup body = {label_append_html, "<tr>",  "</tr>\n",  "",         "<td>",
                                    "<td class=num>",  "</td>", "<strong>", "</strong>"};
    const size_t rows = MIN(table_rows(table), MOST_HTML_CELLS / MAX(table->columns->len, 1));
    g_string_append(out, "<table><thead>");
    append_row(table, HEADER_ROW, &head, out);
    g_string_append(out, "</thead><tbody>");
    append_rows(table, rows, &body, out);
    g_string_append(out, "</tbody></table>");
    if (rows < table_rows(table)) {
        g_string_append_printf(out, "<p class=note>%zu more rows are in the table's files.</p>",
                               table_rows(table) - rows);
    }
}
