/* A point as text: a column, rows, or a column of a table with a header. */
#include "single/point_formats.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    bool decimal_comma, has_one_line;
    GArray *numbers;
    size_t header_line;
    GStrv header;           /* the last line of words before the numbers, or NULL */
    bool columns_are_named; /* with commas between the names */
    guint columns;          /* of each line so far; 0 if they differ */
} point_table;

/* Leaves the line without its comment, and what spreadsheets, typesetters and `print` add. */
static void tidy(GString *line) {
    g_string_truncate(line, strcspn(line->str, "#%"));
    g_string_replace(line, "\u00a0", " ", 0);
    g_string_replace(line, "\u2212", "-", 0);
    g_strdelimit(line->str, "\"[]", ' ');
    size_t length = line->len;
    while (length > 0 && strchr(" \t,;", line->str[length - 1])) {
        length--;
    }
    g_string_truncate(line, length);
}

/* Moves `text` past its next line, which is left tidied in `line`. False at the end. */
static bool take_line(const char **text, GString *line) {
    if (!**text) {
        return false;
    }
    const size_t length = strcspn(*text, "\n");
    tidy(g_string_append_len(g_string_truncate(line, 0), *text, (gssize)length));
    *text += length + ((*text)[length] == '\n');
    return true;
}

static GStrv split(const point_table *table, const char *line) {
    GStrv words = g_strsplit_set(line, table->decimal_comma ? " \t;" : " \t;,", -1);
    size_t kept = 0;
    for (size_t i = 0; words[i]; i++) {
        char *word = g_steal_pointer(&words[i]);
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

static secant_code read_line(point_table *table, size_t number, const char *line,
                             secant_error *error) {
    g_auto(GStrv) words = split(table, line);
    const bool is_first = table->numbers->len == 0;
    if (words[0] && is_first && is_header(line, words[0])) {
        g_strfreev(table->header);
        table->header = g_steal_pointer(&words);
        table->header_line = number;
        table->columns_are_named = strchr(line, ',');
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
    table->columns = is_first || count == table->columns ? count : 0;
    return SECANT_OK;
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

/* The column that is named x, or the second of two after an index; `columns` for all. */
static guint choose_column(const point_table *table) {
    const guint names = table->header ? g_strv_length(table->header) : 0;
    if (names == 0 || names > table->columns || table->numbers->len == table->columns) {
        return table->columns;
    }
    for (guint i = 0; i < names; i++) {
        if (name_equal(table->header[i], "x")) {
            return table->columns - names + i;
        }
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
    while (take_line(&text, line)) {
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
    for (size_t number = 1; !code && take_line(&text, line); number++) {
        code = line->len > 0 ? read_line(&table, number, line->str, error) : SECANT_OK;
    }
    const guint column = code ? table.columns : choose_column(&table);
    if (column < table.columns) {
        keep_column(&table, column);
    }
    *header_line = table.header_line;
    g_strfreev(table.header);
    return code;
}
