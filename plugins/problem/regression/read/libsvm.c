/* LIBSVM's format: each line has a target, then INDEX:VALUE for its nonzero features. */
#include "reading.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LINES_TRIED = 200 };

static const notation plain = {'.', false};

/* Empty at the end of the line, or at its comment. */
static cell next_word(const char **at) {
    *at += strspn(*at, " \t");
    const cell word = {*at, strcspn(*at, " \t\n#")};
    *at += word.length;
    return word;
}

static const char *next_line(const char *at) {
    at += strcspn(at, "\n");
    return *at ? at + 1 : at;
}

static bool holds_any(cell word, const char *bytes) {
    while (*bytes && !memchr(word.at, *bytes, word.length)) {
        bytes++;
    }
    return *bytes != '\0';
}

static bool is_query(cell word) { return strncmp(word.at, "qid:", strlen("qid:")) == 0; }

/* The length of the index, or 0 if the word has none. */
static size_t index_length(cell word) {
    const size_t length = strspn(word.at, "0123456789");
    return word.at[length] == ':' ? length : 0;
}

/* A time of day in a table looks the same, but is followed by other cells. */
static bool has_only_entries(const char *at) {
    const cell target = next_word(&at);
    size_t entries = 0;
    for (cell word = next_word(&at); word.length > 0; word = next_word(&at), entries++) {
        const bool has_separator = holds_any(word, ";|");
        if (!is_query(word) && (!index_length(word) || has_separator)) {
            return false;
        }
    }
    return entries > 0 && !holds_any(target, ";|/");
}

bool libsvm_recognise(const char *text) {
    for (size_t line = 0; *text && line < LINES_TRIED; text = next_line(text), line++) {
        const char *rest = text;
        if (next_word(&rest).length > 0 && next_word(&rest).length > 0) {
            return has_only_entries(text);
        }
        if (holds_any((cell){text, (size_t)(rest - text)}, ",;")) {
            return false;
        }
    }
    return false;
}

static bool add_entry(const reading *file, cell word, size_t line, size_t *count) {
    dataset *data = file->data;
    const size_t length = index_length(word);
    const unsigned long long index = strtoull(word.at, NULL, 10);
    if (length == 0 || !number_read((cell){word.at + length + 1, word.length - length - 1}, plain,
                                    &data->values[*count])) {
        return reading_fail(
            file, line, "expected INDEX:VALUE, with a finite value and a decimal point, not '%.*s'",
            SHOWN(word));
    }
    if (index >= INT_MAX) {
        return reading_fail(file, line, "the index of '%.*s' is past %d", SHOWN(word), INT_MAX - 1);
    }
    if (*count > data->starts[data->rows] && index <= data->columns[*count - 1]) {
        return reading_fail(file, line, "'%.*s' follows index %u, but the indices must rise",
                            SHOWN(word), data->columns[*count - 1]);
    }
    data->columns[(*count)++] = (uint32_t)index;
    return true;
}

static bool read_line(reading *file, const char *at, size_t line) {
    dataset *data = file->data;
    const cell target = next_word(&at);
    if (target.length == 0) {
        return true;
    }
    if (cell_is_missing(target) || holds_any(target, ":,")) {
        return reading_fail(file, line, "a line starts with one target, not with '%.*s'",
                            SHOWN(target));
    }
    size_t count = data->starts[data->rows];
    bool read = targets_add(file, target, plain, line);
    for (cell word = next_word(&at); read && word.length > 0; word = next_word(&at)) {
        read = is_query(word) || add_entry(file, word, line, &count);
    }
    data->starts[++data->rows] = count;
    return read;
}

/* Indices count from 1, unless one is 0. */
static void count_features(dataset *data) {
    const size_t entries = data->starts[data->rows];
    uint32_t first = 1;
    for (size_t i = 0; i < entries; i++) {
        first = data->columns[i] == 0 ? 0 : first;
    }
    for (size_t i = 0; i < entries; i++) {
        data->columns[i] -= first;
        data->features = data->columns[i] < data->features ? data->features : data->columns[i] + 1;
    }
}

bool libsvm_read(reading *file) {
    if (file->request->target || file->request->ignore) {
        return reading_fail(file, 0,
                            "a LIBSVM file has its target first, and no columns to choose");
    }
    const char *text = file->text;
    if (!dataset_reserve_sparse(file->data, count_bytes(text, '\n') + 1, count_bytes(text, ':'))) {
        return reading_fail(file, 0, "not enough memory for its entries");
    }
    for (size_t line = 1; *text; text = next_line(text), line++) {
        if (!read_line(file, text, line)) {
            return false;
        }
    }
    count_features(file->data);
    return true;
}
