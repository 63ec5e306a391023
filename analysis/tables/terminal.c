#include "analysis/tables/formats.h"

#include <stdio.h>
#include <string.h>

enum { CAPTION_WIDTH = 96, GAP = 2 };

static size_t display_width(const char *text) {
    size_t width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar letter = g_utf8_get_char(text);
        width += g_unichar_iszerowidth(letter) ? 0 : g_unichar_iswide(letter) ? 2 : 1;
    }
    return width;
}

static void append_repeated(GString *out, char letter, size_t count) {
    while (count-- > 0) {
        g_string_append_c(out, letter);
    }
}

static void end_line(GString *out) {
    while (out->len > 0 && out->str[out->len - 1] == ' ') {
        g_string_truncate(out, out->len - 1);
    }
    g_string_append_c(out, '\n');
}

static void append_wrapped(GString *out, const char *text) {
    char **words = g_strsplit(text, " ", -1);
    size_t width = 0;
    for (char **word = words; *word; word++) {
        if (width > 0 && width + display_width(*word) > CAPTION_WIDTH) {
            end_line(out);
            width = 0;
        }
        g_string_append_printf(out, "%s ", *word);
        width += display_width(*word) + 1;
    }
    g_strfreev(words);
    end_line(out);
}

static void append_line(const data_table *table, const char *const *texts, const size_t *widths,
                        GString *out) {
    for (size_t column = 0; column < table->columns->len; column++) {
        const size_t padding = widths[column] - display_width(texts[column]);
        const bool left = table_column_at(table, column)->format == CELL_TEXT;
        append_repeated(out, ' ', left ? 0 : padding);
        g_string_append(out, texts[column]);
        append_repeated(out, ' ', (left ? padding : 0) + GAP);
    }
    end_line(out);
}

static void append_grid(const data_table *table, GString *out) {
    const size_t columns = table->columns->len;
    const size_t lines = table_rows(table) + 1;
    const char **texts = POOL_ARRAY(table->pool, const char *, lines *columns);
    size_t *widths = POOL_ARRAY(table->pool, size_t, columns);
    for (size_t line = 0; line < lines; line++) {
        for (size_t column = 0; column < columns; column++) {
            const char *text = line == 0 ? table_column_at(table, column)->header
                                         : table_cell_text(table, line - 1, column);
            texts[line * columns + column] = text = label_plain(text, table->pool);
            widths[column] = MAX(widths[column], display_width(text));
        }
    }
    append_line(table, texts, widths, out);
    for (size_t column = 0; column < columns; column++) {
        append_repeated(out, '-', widths[column]);
        append_repeated(out, ' ', GAP);
    }
    end_line(out);
    for (size_t line = 1; line < lines; line++) {
        append_line(table, texts + line * columns, widths, out);
    }
}

void table_as_terminal(const data_table *table, GString *out) {
    if (table->title) {
        g_string_append_printf(out, "%s\n\n", label_plain(table->title, table->pool));
    }
    if (table_rows(table) == 0 && table->if_empty) {
        append_wrapped(out, table->if_empty);
        return;
    }
    append_grid(table, out);
    if (table->caption) {
        g_string_append_c(out, '\n');
        append_wrapped(out, label_plain(table->caption, table->pool));
    }
}

void table_print(const data_table *table) {
    GString *out = pool_string(table->pool);
    table_as_terminal(table, out);
    fputs(out->str, stdout);
}
