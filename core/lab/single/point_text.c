/* A point as text: a column, rows, or a column of a table with a header. */
#include "single/point_formats.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <string.h>

#define SEPARATORS "\t;,"

typedef struct {
    const char *name;
    bool decimal_comma, has_one_line;
    GArray *numbers;
    size_t header_line;
    GStrv header;           /* the last line of words before the numbers, or NULL */
    bool columns_are_named; /* with commas between the names */
    bool header_has_cells;  /* and so is no title */
    bool index_is_unnamed, line_has_cells;
    guint columns; /* of each line so far; 0 if they differ */
} point_table;

/* Leaves the line without its comment, and what spreadsheets, typesetters and `print` add. Returns
 * whether it had a separator of cells, if only at its end. */
static bool tidy(GString *line) {
    g_string_truncate(line, strcspn(line->str, "#%"));
    g_string_replace(line, "\u00a0", " ", 0);
    g_string_replace(line, "\u2212", "-", 0);
    g_strdelimit(line->str, "\"[]", ' ');
    const bool has_cells = strpbrk(line->str, SEPARATORS);
    size_t length = line->len;
    while (length > 0 && strchr(" " SEPARATORS, line->str[length - 1])) {
        length--;
    }
    g_string_truncate(line, length);
    return has_cells;
}

/* Moves `text` past its next line, which is left tidied in `line`. False at the end. */
static bool take_line(point_table *table, const char **text, GString *line) {
    if (!**text) {
        return false;
    }
    const size_t length = strcspn(*text, "\n");
    table->line_has_cells =
        tidy(g_string_append_len(g_string_truncate(line, 0), *text, (gssize)length));
    *text += length + ((*text)[length] == '\n');
    return true;
}

/* Without the empty ones. */
static GStrv split(const char *line, const char *separators) {
    GStrv words = g_strsplit_set(line, separators, -1);
    size_t kept = 0;
    for (size_t i = 0; words[i]; i++) {
        char *word = g_steal_pointer(&words[i]);
        g_strstrip(word);
        if (*word) {
            words[kept++] = word;
        } else {
            g_free(word);
        }
    }
    return words;
}

static bool parse_word(const char *typed, double *value) {
    g_autofree char *word = g_strdup(typed);
    g_strdelimit(word, "dD", 'e'); /* Fortran's exponent */
    g_strdelimit(word, ",", '.');
    return !strpbrk(word, "xX") && number_parse(word, value) && isfinite(*value);
}

/* pandas leaves the name of its index empty, and calls the column "0". */
static bool is_header(const char *line, const char *first_word) {
    double number = 0;
    return g_str_equal(line, ",0") ||
           (!strchr("+-.0123456789", *first_word) && !number_parse(first_word, &number));
}

/* On one of several lines, "2,5" could be one number or two. */
static bool is_ambiguous(const point_table *table, const char *line, GStrv words) {
    const char *comma = strchr(line, ',');
    return comma && !table->decimal_comma && !table->has_one_line && g_strv_length(words) == 2 &&
           !strchr(line, '.') && g_ascii_isdigit(comma[1]) && !table->columns_are_named;
}

static secant_code refuse_line(const point_table *table, size_t number, const char *line,
                               const char *advice, secant_error *error) {
    g_autofree char *start = g_utf8_substring(line, 0, MIN(g_utf8_strlen(line, -1), 40));
    return error_set(error, SECANT_BAD_INPUT, "%s:%zu: expected one finite number, not '%s'%s",
                     table->name, number, start, advice);
}

static bool starts_with_empty_cell(const char *line) {
    return strspn(line + strspn(line, " "), SEPARATORS) > 0;
}

/* The place of the name x in the header, or −1. */
static int place_of_x(const point_table *table) {
    for (int i = 0; table->header && table->header[i]; i++) {
        if (name_equal(table->header[i], "x")) {
            return i;
        }
    }
    return -1;
}

static void take_header(point_table *table, size_t number, const char *line) {
    const bool has_cells = strpbrk(line, SEPARATORS);
    g_strfreev(table->header);
    table->header = split(line, has_cells ? SEPARATORS : " ");
    table->header_line = number;
    table->columns_are_named = strchr(line, ',');
    table->header_has_cells = has_cells && (place_of_x(table) >= 0 || !strstr(line, ", "));
    table->index_is_unnamed = starts_with_empty_cell(line);
}

/* Numbers are taken as they come, so a row that lacks one would put another in its place. */
static secant_code check_row(const point_table *table, size_t number, const char *line, guint count,
                             secant_error *error) {
    const guint names = table->header ? g_strv_length(table->header) : 0;
    const bool has_x_column = names > 1 && place_of_x(table) >= 0;
    const bool has_index =
        table->index_is_unnamed && table->line_has_cells && !starts_with_empty_cell(line);
    if (table->header_has_cells && (table->line_has_cells || has_x_column) &&
        count < names + has_index) {
        return error_set(
            error, SECANT_BAD_INPUT,
            "%s:%zu: a cell is empty: line %zu heads %u columns, and this row fills %u",
            table->name, number, table->header_line, names + has_index, count);
    }
    if (has_x_column && table->columns >= names && count != table->columns) {
        return error_set(error, SECANT_BAD_INPUT,
                         "%s:%zu: this row has %u number%s, and those above it have %u",
                         table->name, number, count, count == 1 ? "" : "s", table->columns);
    }
    return SECANT_OK;
}

static secant_code read_line(point_table *table, size_t number, const char *line,
                             secant_error *error) {
    g_auto(GStrv) words = split(line, table->decimal_comma ? " \t;" : " " SEPARATORS);
    const bool is_first = table->numbers->len == 0;
    if (!words[0]) {
        return SECANT_OK;
    }
    if (is_first && is_header(line, words[0])) {
        take_header(table, number, line);
        return SECANT_OK;
    }
    if (is_ambiguous(table, line, words)) {
        return refuse_line(table, number, line, "; write it with a decimal point", error);
    }
    for (GStrv word = words; *word; word++) {
        double value = NAN;
        if (!parse_word(*word, &value)) {
            return refuse_line(table, number, *word, "", error);
        }
        g_array_append_val(table->numbers, value);
    }
    const guint count = g_strv_length(words);
    const secant_code code = check_row(table, number, line, count, error);
    table->columns = is_first || count == table->columns ? count : 0;
    return code;
}

static bool starts_with_index(const point_table *table) {
    const double *numbers = (const double *)(const void *)table->numbers->data;
    for (size_t row = 0; row < table->numbers->len / table->columns; row++) {
        if (numbers[row * table->columns] != (double)row + (numbers[0] == 1)) {
            return false;
        }
    }
    return table->numbers->len > table->columns;
}

static bool names_index_first(const point_table *table) {
    static const char *const names[] = {"index", "idx", "i", "j", "k", "id", "row", NULL};
    g_autofree char *first =
        table->header && table->header[0] ? g_ascii_strdown(table->header[0], -1) : NULL;
    return first && g_strv_contains(names, first);
}

/* The column that is named x, or the second of two after an index; `columns` for all. A single row
 * may hold the variables x and y. */
static guint choose_column(const point_table *table) {
    const guint names = table->header ? g_strv_length(table->header) : 0;
    const bool is_one_row = table->numbers->len == table->columns;
    if (names == 0 || names > table->columns ||
        (is_one_row && !(names_index_first(table) && place_of_x(table) >= 0))) {
        return table->columns;
    }
    if (place_of_x(table) >= 0) {
        return table->columns - names + (guint)place_of_x(table);
    }
    return table->columns == 2 && starts_with_index(table) ? 1 : table->columns;
}

static void keep_column(const point_table *table, guint column) {
    const guint rows = table->numbers->len / table->columns;
    double *numbers = (double *)(void *)table->numbers->data;
    for (size_t row = 0; row < rows; row++) {
        numbers[row] = numbers[row * table->columns + column];
    }
    g_array_set_size(table->numbers, rows);
}

/* Commas are decimal where semicolons or tabs part the numbers. */
static void look_over(point_table *table, const char *text) {
    g_autoptr(GString) line = g_string_new(NULL);
    size_t lines = 0;
    while (take_line(table, &text, line)) {
        const char *start = line->str + strspn(line->str, " \t");
        if (*start && !is_header(start, start)) {
            table->decimal_comma |= strpbrk(start, ";\t") && !strstr(start, ",\t");
            lines++;
        }
    }
    table->has_one_line = lines == 1;
}

secant_code point_from_text(const char *name, const char *text, GArray *numbers,
                            size_t *header_line, secant_error *error) {
    point_table table = {.name = name, .numbers = numbers};
    look_over(&table, text);
    g_autoptr(GString) line = g_string_new(NULL);
    secant_code code = SECANT_OK;
    for (size_t number = 1; !code && take_line(&table, &text, line); number++) {
        code = read_line(&table, number, line->str, error);
    }
    if (!code && table.columns == 1 && names_index_first(&table) && starts_with_index(&table)) {
        code = error_set(error, SECANT_BAD_INPUT,
                         "%s:%zu: only the index '%s' has values, and x has none", name,
                         table.header_line, table.header[0]);
    }
    const guint column = code ? table.columns : choose_column(&table);
    if (column < table.columns) {
        keep_column(&table, column);
    }
    *header_line = table.header_line;
    g_strfreev(table.header);
    return code;
}
