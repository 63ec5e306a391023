#include "analysis/text/formula.h"

#include "analysis/text/symbols.h"

#include <stdbool.h>
#include <string.h>

enum { DEEPEST = 16 };

typedef struct {
    const char *at;
    parsed_formula found;
    memory_pool *pool;
    int depth, scripts;       /* of arguments, and of scripts among them */
    bool upright, after_term; /* within \mathrm; whether an operator here would be binary */
} formula_reader;

static void read_sequence(formula_reader *reader);
static void read_term(formula_reader *reader);

/* Reading then runs out, as at the end of the text. */
static void refuse(formula_reader *reader, const char *fault) {
    reader->found.fault = reader->found.fault ? reader->found.fault : fault;
    reader->at = "";
}

static void add(formula_reader *reader, span_kind kind, const char *text, const char *tex) {
    const text_span span = {kind == SPAN_ITALIC && reader->upright ? SPAN_UPRIGHT : kind, text};
    g_array_append_val(reader->found.spans, span);
    g_string_append(reader->found.tex, tex);
}

static void add_symbol(formula_reader *reader, const math_symbol *symbol) {
    const bool joins = symbol->kind == SIGN_OPERATOR || symbol->kind == SIGN_RELATION;
    const char *gap = joins && reader->after_term && reader->scripts == 0 ? " " : "";
    const bool is_function = symbol->kind == SIGN_FUNCTION && *reader->at == ' ';
    add(reader, symbol->kind == SIGN_LETTER ? SPAN_ITALIC : SPAN_UPRIGHT,
        pool_printf(reader->pool, "%s%s%s", gap, symbol->text, is_function ? " " : gap),
        pool_printf(reader->pool, "%s{}", symbol->tex));
    /* The braces end a command's name. After an operator they would change TeX's spacing. */
    if (joins || symbol->kind == SIGN_FUNCTION) {
        g_string_append_c(g_string_truncate(reader->found.tex, reader->found.tex->len - 2), ' ');
    }
    reader->after_term = !joins;
}

/* One term, or several in braces. Returns how many spans it added. */
static size_t read_argument(formula_reader *reader) {
    const size_t before = reader->found.spans->len;
    reader->at += strspn(reader->at, " ");
    reader->after_term = false;
    g_string_append_c(reader->found.tex, '{');
    if (++reader->depth > DEEPEST) {
        refuse(reader, "it is nested too deeply");
    } else if (*reader->at == '{') {
        reader->at++;
        read_sequence(reader);
        *reader->at == '}' ? (void)reader->at++ : refuse(reader, "a '{' is not closed");
    } else if (*reader->at && !strchr("}^_", *reader->at)) {
        read_term(reader);
    } else {
        refuse(reader, "an argument is missing");
    }
    reader->depth--;
    reader->after_term = true;
    g_string_append_c(reader->found.tex, '}');
    return reader->found.spans->len - before;
}

/* On one line, the parts of a fraction or a root need brackets. */
static void read_operand(formula_reader *reader) {
    const guint start = reader->found.spans->len;
    if (read_argument(reader) > 1) {
        g_array_insert_vals(reader->found.spans, start, &(text_span){SPAN_UPRIGHT, "("}, 1);
        add(reader, SPAN_UPRIGHT, ")", "");
    }
}

static void read_accented(formula_reader *reader, const char *accent) {
    GArray *spans = reader->found.spans;
    if (read_argument(reader) != 1) {
        refuse(reader, "an accent takes one letter");
        return;
    }
    text_span *letter = &g_array_index(spans, text_span, spans->len - 1);
    letter->text = pool_printf(reader->pool, "%s%s", letter->text, accent);
}

static void read_words(formula_reader *reader) {
    const char *words = reader->at + (*reader->at == '{');
    const size_t length = strspn(words, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS " .,-()");
    if (words == reader->at || words[length] != '}') {
        refuse(reader, "\\text takes plain words in braces");
        return;
    }
    const char *text = pool_printf(reader->pool, "%.*s", (int)length, words);
    add(reader, SPAN_UPRIGHT, text, pool_printf(reader->pool, "{%s}", text));
    reader->at = words + length + 1;
    reader->after_term = true;
}

static void read_command(formula_reader *reader, const char *name) {
    static const char *const accents[][2] = {
        {"\\bar", "\u0304"}, {"\\hat", "\u0302"}, {"\\tilde", "\u0303"}};
    const bool is_text = g_str_equal(name, "\\text") || g_str_equal(name, "\\textrm");
    g_string_append(reader->found.tex, is_text ? "\\textrm" : name); /* \text needs amsmath */
    for (size_t i = 0; i < G_N_ELEMENTS(accents); i++) {
        if (g_str_equal(name, accents[i][0])) {
            read_accented(reader, accents[i][1]);
            return;
        }
    }
    if (is_text) {
        read_words(reader);
    } else if (g_str_equal(name, "\\mathrm")) {
        const bool before = reader->upright;
        reader->upright = true;
        read_argument(reader);
        reader->upright = before;
    } else if (g_str_equal(name, "\\sqrt") && *reader->at != '[') {
        add(reader, SPAN_UPRIGHT, "√", "");
        read_operand(reader);
    } else if (g_str_equal(name, "\\frac")) {
        read_operand(reader);
        add(reader, SPAN_UPRIGHT, "/", "");
        read_operand(reader);
    } else {
        refuse(reader, pool_printf(reader->pool, "there is no command %s%s", name,
                                   *reader->at == '[' ? "[…]" : ""));
    }
}

/* A command's name is a run of letters, or one other character. */
static size_t token_length(const char *at) {
    const size_t letters = *at == '\\' ? strspn(at + 1, G_CSET_A_2_Z G_CSET_a_2_z) : 0;
    const char *last = *at == '\\' && at[1] ? at + 1 : at;
    return letters ? letters + 1 : (size_t)(g_utf8_next_char(last) - at);
}

/* A bar would end a cell of a Markdown table, so it goes by its name. */
static const math_symbol *find_symbol(const char *token) {
    const char *tex = g_str_equal(token, "|")     ? "\\vert"
                      : g_str_equal(token, "\\|") ? "\\Vert"
                                                  : token;
    return symbol_at(token) ? symbol_at(token) : symbol_written(tex, strlen(tex));
}

static void read_term(formula_reader *reader) {
    const size_t length = token_length(reader->at);
    const char *token = pool_printf(reader->pool, "%.*s", (int)length, reader->at);
    if (*token == '{') {
        read_argument(reader);
        return;
    }
    reader->at += length;
    if (find_symbol(token)) {
        add_symbol(reader, find_symbol(token));
    } else if (*token == '\\') {
        read_command(reader, token);
    } else if (g_ascii_isalnum(*token) || strchr("()[]/,.:;!", *token)) {
        add(reader, g_ascii_isalpha(*token) ? SPAN_ITALIC : SPAN_UPRIGHT, token, token);
        reader->after_term = !strchr("([,", *token);
    } else {
        refuse(reader, pool_printf(reader->pool, "'%s' cannot stand in it", token));
    }
}

static void read_script(formula_reader *reader, char mark) {
    reader->at++;
    if (mark == '\'') {
        add(reader, SPAN_UPRIGHT, "′", "'");
        return;
    }
    add(reader, mark == '_' ? SPAN_SUBSCRIPT : SPAN_SUPERSCRIPT, NULL, mark == '_' ? "_" : "^");
    reader->scripts++;
    read_argument(reader);
    reader->scripts--;
    add(reader, SPAN_END, NULL, "");
}

static void read_sequence(formula_reader *reader) {
    bool has_script[2] = {false, false}; /* below and above the last term */
    while (reader->at += strspn(reader->at, " "), *reader->at && *reader->at != '}') {
        const char mark = *reader->at;
        if (!strchr("_^'", mark)) {
            read_term(reader);
            has_script[0] = has_script[1] = false;
        } else if (has_script[mark != '_']) {
            refuse(reader, "two scripts on one side need braces");
        } else {
            read_script(reader, mark);
            has_script[mark != '_'] = mark != '\'' || *reader->at != '\'';
        }
    }
}

parsed_formula formula_parse(const char *source, memory_pool *pool) {
    formula_reader reader = {
        .at = source,
        .found = {NULL, pool_list(pool, sizeof(text_span)), pool_string(pool)},
        .pool = pool,
    };
    read_sequence(&reader);
    if (*reader.at || reader.found.spans->len == 0) {
        refuse(&reader, *reader.at ? "a '}' was not opened" : "it is empty");
    }
    return reader.found;
}
