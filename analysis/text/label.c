#include "analysis/text/label.h"

#include <string.h>

/* The next dollar sign that no backslash protects, or the end. */
static const char *find_dollar(const char *text) {
    while (*text && *text != '$') {
        text += *text == '\\' && text[1] ? 2 : 1;
    }
    return text;
}

const char *label_with_math(const char *typed, memory_pool *pool, const char **fault) {
    GString *label = pool_string(pool);
    while (*typed) {
        const char *open = find_dollar(typed);
        GString *words = g_string_append_len(pool_string(pool), typed, open - typed);
        g_string_replace(words, "\\$", "$", 0);
        g_string_append(label, words->str);
        if (!*open) {
            break;
        }
        const char *close = find_dollar(open + 1);
        const char *source = pool_printf(pool, "%.*s", (int)(close - open - 1), open + 1);
        *fault = *close ? formula_parse(source, pool).fault : "no second $ ends it";
        if (*fault) {
            *fault = pool_printf(pool, "in the formula '%s', %s", source, *fault);
            return NULL;
        }
        g_string_append_printf(label, FORMULA("%s"), source);
        typed = close + 1;
    }
    return label->str;
}

bool label_has_math(const char *label) { return strstr(label, FORMULA_OPEN) != NULL; }

/* Words, and the formula after them, whose `spans` are NULL if there is none. */
typedef struct {
    const char *words;
    parsed_formula math;
} label_piece;

/* Marks that a user's own text brought may enclose no formula. They then stay text. */
static label_piece next_piece(const char **rest, memory_pool *pool) {
    const char *start = *rest;
    const char *open = strstr(start, FORMULA_OPEN);
    const char *close = open ? strstr(open, FORMULA_CLOSE) : NULL;
    *rest = close ? close + strlen(FORMULA_CLOSE) : start + strlen(start);
    parsed_formula math = {0};
    if (close) {
        const char *source = open + strlen(FORMULA_OPEN);
        math = formula_parse(pool_printf(pool, "%.*s", (int)(close - source), source), pool);
    }
    const bool is_formula = close && !math.fault;
    return (label_piece){
        pool_printf(pool, "%.*s", (int)((is_formula ? open : *rest) - start), start),
        is_formula ? math : (parsed_formula){0}};
}

const GArray *label_spans(const char *label, memory_pool *pool) {
    GArray *spans = pool_list(pool, sizeof(text_span));
    while (*label) {
        const label_piece piece = next_piece(&label, pool);
        g_array_append_vals(spans, &(text_span){SPAN_UPRIGHT, piece.words}, *piece.words ? 1 : 0);
        if (piece.math.spans) {
            g_array_append_vals(spans, piece.math.spans->data, piece.math.spans->len);
        }
    }
    return spans;
}

bool label_is_whole(const char *label) {
    memory_pool *pool = pool_new();
    const char *plain = label_plain(label, pool);
    const bool is_whole = !strstr(plain, FORMULA_OPEN) && !strstr(plain, FORMULA_CLOSE);
    pool_free(pool);
    return is_whole;
}

/* Each of these writes the spans from *next to the end of their script. */
static void write_plain(GString *out, const GArray *spans, guint *next) {
    while (*next < spans->len) {
        const text_span span = g_array_index(spans, text_span, (*next)++);
        if (span.kind == SPAN_END) {
            return;
        }
        g_string_append(out, span.text ? span.text : span.kind == SPAN_SUBSCRIPT ? "_" : "^");
        if (!span.text) {
            const gssize start = (gssize)out->len;
            write_plain(out, spans, next);
            if (g_utf8_strlen(out->str + start, -1) > 1) {
                g_string_append_c(g_string_insert_c(out, start, '('), ')');
            }
        }
    }
}

static void write_html(GString *out, const GArray *spans, guint *next) {
    static const char *const tags[] = {
        [SPAN_ITALIC] = "i", [SPAN_SUBSCRIPT] = "sub", [SPAN_SUPERSCRIPT] = "sup"};
    while (*next < spans->len) {
        const text_span span = g_array_index(spans, text_span, (*next)++);
        if (span.kind == SPAN_END) {
            return;
        }
        if (tags[span.kind]) {
            g_string_append_printf(out, "<%s>", tags[span.kind]);
        }
        span.text ? append_html(out, span.text) : write_html(out, spans, next);
        if (tags[span.kind]) {
            g_string_append_printf(out, "</%s>", tags[span.kind]);
        }
    }
}

const char *label_plain(const char *label, memory_pool *pool) {
    if (!label_has_math(label)) {
        return label;
    }
    GString *out = pool_string(pool);
    write_plain(out, label_spans(label, pool), &(guint){0});
    return out->str;
}

void label_append_tex(GString *out, const char *label, text_writer escape) {
    memory_pool *pool = pool_new();
    while (*label) {
        const label_piece piece = next_piece(&label, pool);
        escape(out, piece.words);
        if (piece.math.spans) {
            /* Markdown takes no space before the closing sign. */
            const bool ends_in_space = g_str_has_suffix(piece.math.tex->str, " ");
            g_string_append_printf(out, "$%s%s$", piece.math.tex->str, ends_in_space ? "{}" : "");
        }
    }
    pool_free(pool);
}

void label_append_html(GString *out, const char *label) {
    memory_pool *pool = pool_new();
    write_html(out, label_spans(label, pool), &(guint){0});
    pool_free(pool);
}

void append_html(GString *out, const char *text) {
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_string_append(out, escaped);
}
