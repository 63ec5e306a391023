/* Tables that fit an article's text, with no package but booktabs, in a float or outside one. One
 * that is too wide or too long becomes several, between which a page can break. */
#include "analysis/text/latex.h"
#include "analysis/tables/formats.h"

#include <math.h>

/* What the text of an article holds at 10, 11 or 12 pt: digits across, and lines down. `gap` is the
 * width in digits between two columns, which is four times \tabcolsep in ems. */
typedef struct {
    const char *command;
    double digits, gap;
    size_t lines;
} type_size;

static const type_size sizes[] = {
    {"", 65, 2.4, 34},
    {"\\small", 71, 1.8, 36},
    {"\\footnotesize", 77, 1.4, 42},
    {"\\scriptsize", 84, 1.2, 53},
};
enum { SMALLEST = G_N_ELEMENTS(sizes) - 1 };

/* Widths in digits. A heading is broken only between its words, up to this length. */
enum { LONGEST_WORD = 14, NARROWEST_TEXT = 16, WIDEST_TEXT = 34 };

static const double BOLD = 1.16;

typedef struct {
    const data_table *table;
    const type_size *size;
    size_t columns; /* those that are shown */
    double *widths; /* by column */
} table_layout;

static bool is_text(const data_table *table, size_t column) {
    return table_column_at(table, column)->format == CELL_TEXT;
}

static const char *cell_text(const data_table *table, size_t row, size_t column) {
    GString *text = g_string_append(pool_string(table->pool), table_cell_text(table, row, column));
    if (table_column_at(table, column)->format == CELL_RANGE) {
        g_string_replace(text, " to ", "–", 1);
    }
    return text->str;
}

static double widest_of(const GArray *lines) {
    double width = 0;
    for (guint i = 0; i < lines->len; i++) {
        width = fmax(width, latex_width(g_array_index(lines, const char *, i)));
    }
    return width;
}

static double natural_width(const data_table *table, size_t column) {
    const char *header = table_column_at(table, column)->header;
    g_auto(GStrv) words = g_strsplit(label_plain(header, table->pool), " ", -1);
    double width = 0;
    for (char **word = words; *word; word++) {
        width = fmax(width, fmin(latex_width(*word), LONGEST_WORD));
    }
    for (size_t row = 0; row < table_rows(table); row++) {
        const double weight = table_cell_at(table, row, column)->strong ? BOLD : 1;
        width = fmax(width, weight * latex_width(cell_text(table, row, column)));
    }
    return fmax(width, widest_of(latex_lines(header, width, table->pool)));
}

/* With text broken into lines of at most `widest`. */
static double total_width(const table_layout *layout, double widest) {
    double total = -layout->size->gap;
    for (size_t column = 0; column < layout->columns; column++) {
        const double width = layout->widths[column];
        total += (is_text(layout->table, column) ? fmin(width, widest) : width) + layout->size->gap;
    }
    return total;
}

static bool fits(const table_layout *layout, double widest) {
    return total_width(layout, widest) <= layout->size->digits;
}

/* In turn, as far as is needed: smaller type, no optional columns, and text on several lines. */
static table_layout lay_out(const data_table *table) {
    const size_t all = table->columns->len;
    table_layout layout = {table, sizes, all, POOL_ARRAY(table->pool, double, all)};
    for (size_t column = 0; column < all; column++) {
        layout.widths[column] = natural_width(table, column);
    }
    for (size_t left_out = 0; left_out <= table->optional_columns; left_out++) {
        layout.columns = all - left_out;
        for (size_t size = 0; size <= SMALLEST; size++) {
            layout.size = &sizes[size];
            if (fits(&layout, INFINITY)) {
                return layout;
            }
        }
    }
    int widest = WIDEST_TEXT;
    while (widest > NARROWEST_TEXT && !fits(&layout, widest)) {
        widest--;
    }
    for (size_t column = 0; column < all; column++) {
        layout.widths[column] =
            fmin(layout.widths[column], is_text(table, column) ? (double)widest : INFINITY);
    }
    return layout;
}

/* The key columns, and those from `first` to before `end`. */
typedef struct {
    const table_layout *layout;
    size_t first, end;
} table_part;

static bool shows(const table_part *part, size_t column) {
    return column < part->layout->table->key_columns || column >= part->first;
}

static table_part part_from(const table_layout *layout, size_t first) {
    table_part part = {layout, first, 0};
    double width = -layout->size->gap;
    for (; part.end < layout->columns; part.end++) {
        width += shows(&part, part.end) ? layout->widths[part.end] + layout->size->gap : 0;
        if (width > layout->size->digits && part.end > first) {
            break;
        }
    }
    return part;
}

/* `place` is "t" or "b": the line that stands level with the rest of the row. */
static size_t append_cell(const table_layout *layout, size_t column, const char *text,
                          const char *place, GString *out) {
    const GArray *lines = latex_lines(text, layout->widths[column], layout->table->pool);
    if (lines->len > 1) {
        g_string_append_printf(out, "\\begin{tabular}[%s]{@{}%c@{}}", place,
                               is_text(layout->table, column) ? 'l' : 'r');
    }
    for (guint i = 0; i < lines->len; i++) {
        append_latex(g_string_append(out, i ? "\\\\ " : ""), g_array_index(lines, const char *, i));
    }
    g_string_append(out, lines->len > 1 ? "\\end{tabular}" : "");
    return lines->len;
}

static const size_t HEADER_ROW = (size_t)-1;

/* Returns its height in lines. */
static size_t append_row(const table_part *part, size_t row, GString *out) {
    const data_table *table = part->layout->table;
    size_t height = 1;
    for (size_t column = 0; column < part->end; column++) {
        if (!shows(part, column)) {
            continue;
        }
        const bool is_header = row == HEADER_ROW;
        const bool strong = !is_header && table_cell_at(table, row, column)->strong;
        g_string_append_printf(out, "%s%s", column ? " & " : "", strong ? "\\textbf{" : "");
        const size_t lines = append_cell(part->layout, column,
                                         is_header ? table_column_at(table, column)->header
                                                   : cell_text(table, row, column),
                                         is_header ? "b" : "t", out);
        g_string_append(out, strong ? "}" : "");
        height = MAX(height, lines);
    }
    g_string_append(out, " \\\\\n");
    return height;
}

/* Takes the rows from `row` on that fit a page, and returns the next. */
static size_t append_tabular(const table_part *part, size_t row, GString *out) {
    const data_table *table = part->layout->table;
    g_string_append(out, "\\noindent\\begin{tabular}{@{}");
    for (size_t column = 0; column < part->end; column++) {
        g_string_append(out, !shows(part, column) ? "" : is_text(table, column) ? "l" : "r");
    }
    size_t height = append_row(part, HEADER_ROW, g_string_append(out, "@{}}\n\\toprule\n"));
    g_string_append(out, "\\midrule\n");
    for (const size_t first = row; row < table_rows(table); row++) {
        const size_t length = out->len;
        height += append_row(part, row, out);
        if (height > part->layout->size->lines && row > first) {
            g_string_truncate(out, length);
            break;
        }
    }
    g_string_append(out, "\\bottomrule\n\\end{tabular}");
    return row;
}

static void append_comments(const table_layout *layout, GString *out) {
    const data_table *table = layout->table;
    const char *const notes[] = {table->title, table->caption};
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++) {
        if (notes[i]) {
            append_latex(g_string_append(out, "% "), notes[i]);
            g_string_append_c(out, '\n');
        }
    }
    for (size_t column = layout->columns; column < table->columns->len; column++) {
        g_string_append_printf(out, "%% There is no room for the column '%s'.\n",
                               table_column_at(table, column)->header);
    }
}

void table_as_latex(const data_table *table, GString *out) {
    const table_layout layout = lay_out(table);
    append_comments(&layout, out);
    g_string_append_printf(out, "{%s\\setlength{\\tabcolsep}{%gem}%%\n", layout.size->command,
                           layout.size->gap / 4);
    const size_t start = out->len;
    table_part part = {.end = table->key_columns};
    do {
        part = part_from(&layout, part.end);
        size_t row = 0;
        do {
            g_string_append(out, out->len > start ? "\\par\\medskip\n" : "");
            row = append_tabular(&part, row, out);
        } while (row < table_rows(table));
    } while (part.end < layout.columns);
    g_string_append(out, "}%\n");
}
