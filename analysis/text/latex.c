#include "analysis/text/latex.h"

#include "analysis/text/symbols.h"

#include <string.h>

/* pdflatex stops at most signs outside ASCII. Returns the bytes of `text` that it took: 0 if it
 * starts with no such sign. */
static size_t append_symbol(GString *out, const char *text) {
    const math_symbol *symbol = symbol_at(text);
    if (symbol) {
        g_string_append_printf(out, "\\ensuremath{%s}", symbol->tex);
    }
    return symbol ? strlen(symbol->text) : 0;
}

static const char *latex_name(char letter) {
    static const char *const names[] = {
        ['\\'] = "\\textbackslash{}", ['~'] = "\\textasciitilde{}", ['^'] = "\\textasciicircum{}",
        ['<'] = "\\textless{}",       ['>'] = "\\textgreater{}",    ['|'] = "\\textbar{}",
        ['"'] = "\\texttt{\\char34}", ['`'] = "\\textasciigrave{}",
    };
    return (unsigned char)letter < G_N_ELEMENTS(names) ? names[(unsigned char)letter] : NULL;
}

static void append_byte(GString *out, const char *at, bool first) {
    /* At the start of a row, [ and * would be read as arguments of the \\ before it. */
    const bool needs_braces = (first && strchr("[*", *at)) || (*at == '-' && at[1] == '-');
    if (latex_name(*at)) {
        g_string_append(out, latex_name(*at));
    } else if (needs_braces) {
        g_string_append_printf(out, "{%c}", *at);
    } else if (first && *at == '-' && g_ascii_isdigit(at[1])) {
        append_symbol(out, "−");
    } else {
        g_string_append_printf(out, "%s%c", strchr("#$%&_{}", *at) ? "\\" : "", *at);
    }
}

static void append_words(GString *out, const char *text) {
    for (const char *at = text; *at;) {
        const size_t taken = append_symbol(out, at);
        if (taken == 0) {
            append_byte(out, at, at == text);
        }
        at += MAX(taken, 1);
    }
}

void append_latex(GString *out, const char *label) { label_append_tex(out, label, append_words); }

static double letter_width(gunichar letter) {
    static const struct {
        const char *letters;
        double width;
    } classes[] = {
        {",.:;!'il[]|", 0.6},
        {" -fj", 0.68},
        {"()rstI", 0.8},
        {"cez", 0.9},
        {G_CSET_DIGITS "ago/*${}", 1},
        {"JSbdhknpquvxy", 1.11},
        {"BEFLPZ", 1.42},
        {"m%#", 1.67},
        {"M", 1.84},
        {"W", 2.06},
    };
    for (size_t i = 0; letter < 128 && i < G_N_ELEMENTS(classes); i++) {
        if (strchr(classes[i].letters, (int)letter)) {
            return classes[i].width;
        }
    }
    return g_unichar_iswide(letter) ? 2.06 : letter == L'–' ? 1 : 1.57;
}

double latex_width(const char *label) {
    memory_pool *pool = pool_new();
    double width = 0;
    for (const char *at = label_plain(label, pool); *at; at = g_utf8_next_char(at)) {
        width += letter_width(g_utf8_get_char(at));
    }
    pool_free(pool);
    return label_has_math(label) ? 1.15 * width : width;
}

/* A character, or a whole formula. */
static const char *after_unit(const char *at) {
    const char *close = g_str_has_prefix(at, FORMULA_OPEN) ? strstr(at, FORMULA_CLOSE) : NULL;
    return g_utf8_next_char(close ? close : at);
}

static const char *end_of_line(const char *start, double width, memory_pool *pool) {
    const char *space = NULL;
    const char *end = after_unit(start);
    for (; *end; end = after_unit(end)) {
        space = *end == ' ' ? end : space;
        if (latex_width(pool_printf(pool, "%.*s", (int)(after_unit(end) - start), start)) > width) {
            return space ? space : end;
        }
    }
    return end;
}

GArray *latex_lines(const char *label, double width, memory_pool *pool) {
    GArray *lines = pool_list(pool, sizeof(const char *));
    if (latex_width(label) <= width) {
        return g_array_append_val(lines, label);
    }
    while (*label) {
        const char *end = end_of_line(label, width, pool);
        const char *line = pool_printf(pool, "%.*s", (int)(end - label), label);
        g_array_append_val(lines, line);
        label = end + strspn(end, " ");
    }
    return lines;
}
