#include "cells.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_SHOWN = 40 };

/* The bytes of the blank that starts here: a space, a tab, or a no-break space. */
static size_t blank_at(const char *at) {
    return *at == ' ' || *at == '\t' ? 1 : at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

cell cell_trimmed(const char *at, size_t length) {
    for (size_t size = 0; length > 0 && (size = blank_at(at)); length -= size) {
        at += size;
    }
    for (;;) {
        if (length >= 1 && blank_at(at + length - 1) == 1) {
            length--;
        } else if (length >= 2 && blank_at(at + length - 2) == 2) {
            length -= 2;
        } else {
            return (cell){at, length};
        }
    }
}

static const char *skip_blanks(const char *at, char separator) {
    while (*at == ' ' || (*at == '\t' && separator != '\t')) {
        at++;
    }
    return at;
}

static bool ends_cell(char byte, char separator) {
    return byte == separator || byte == '\n' || byte == '\0' || (byte == '\t' && separator == ' ');
}

/* NULL unless the quote that opens here closes at the end of a cell. */
static const char *closing_quote(const char *at, char separator) {
    do {
        at = strchr(at + 1, '"');
    } while (at && *++at == '"');
    return at && (ends_cell(*at, separator) || ends_cell(*skip_blanks(at, separator), separator))
               ? at - 1
               : NULL;
}

/* Between the quotes that open and close a cell, all quotes come in pairs. */
static cell unquote(const row_reader *row, const char *from, const char *end) {
    if (!memchr(from, '"', (size_t)(end - from))) {
        return cell_trimmed(from, (size_t)(end - from));
    }
    char *copy = row->unquoted + (from - row->text);
    size_t length = 0;
    for (; from < end; from += *from == '"' ? 2 : 1) {
        copy[length++] = *from;
    }
    return cell_trimmed(copy, length);
}

/* Leaves the reader at the separator or line end that follows. */
static cell read_cell(row_reader *row) {
    const char *start = skip_blanks(row->next.at, row->separator);
    const char *quote = *start == '"' ? closing_quote(start, row->separator) : NULL;
    const char *end = quote ? quote : start;
    for (const char *at = start; quote && at < quote; at++) {
        row->next.line += *at == '\n';
    }
    while (!ends_cell(*end, row->separator)) {
        end++;
    }
    row->next.at = end;
    return quote ? unquote(row, start + 1, quote) : cell_trimmed(start, (size_t)(end - start));
}

static bool make_room(row_reader *row, size_t count) {
    if (count < row->room) {
        return true;
    }
    cell *larger = realloc(row->cells, (2 * row->room + 16) * sizeof *larger);
    row->out_of_memory = !larger;
    row->cells = larger ? larger : row->cells;
    row->room = larger ? 2 * row->room + 16 : row->room;
    return larger != NULL;
}

/* A spreadsheet's errors, such as #N/A and #DIV/0!, are cells. */
static bool starts_comment(const row_reader *row, const char *at) {
    if (*at != '#' || (row->hash_is_text && at[1] != ' ')) {
        return false;
    }
    const size_t length = 1 + strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?");
    const bool is_error = strchr("!?", at[length - 1]) || cell_is((cell){at, length}, "#N/A");
    return !is_error || !ends_cell(at[length], row->separator);
}

static bool read_row(row_reader *row) {
    row->start = row->next;
    const char *first = skip_blanks(row->next.at, row->separator);
    row->is_comment = starts_comment(row, first);
    row->next.at = first + row->is_comment;
    row->width = 0;
    for (size_t count = 0; make_room(row, count); count++) {
        row->cells[count] = read_cell(row);
        row->width = row->cells[count].length > 0 ? count + 1 : row->width;
        const char end = *row->next.at;
        row->next.at += end != '\0';
        if (end == '\n' || end == '\0') {
            row->next.line++;
            row->count = count + 1;
            return true;
        }
    }
    return false;
}

bool row_next(row_reader *row) {
    while (*row->next.at && read_row(row)) {
        if (row->width > 0) {
            return true;
        }
    }
    return false;
}

bool row_take_hash_as_text(row_reader *row) {
    const char *hash = skip_blanks(row->start.at, row->separator);
    if (row->cells[0].at != hash + 1) {
        return false;
    }
    row->cells[0] = (cell){hash, row->cells[0].length + 1};
    return true;
}

bool cell_is(cell text, const char *word) {
    return strlen(word) == text.length && strncasecmp(text.at, word, text.length) == 0;
}

bool cell_equal(cell a, cell b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.at, b.at, a.length) == 0);
}

bool cell_is_missing(cell text) {
    static const char *const marks[] = {"", "NA", "N/A", "#N/A", "NaN", "null", "?"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        if (cell_is(text, marks[i])) {
            return true;
        }
    }
    return false;
}

/* It never cuts a letter in two, or reaches a second line. */
int cell_shown_length(cell text) {
    size_t length = 0;
    while (length < text.length && text.at[length] != '\n' &&
           (length < MOST_SHOWN || (text.at[length] & 0xC0) == 0x80)) {
        length++;
    }
    return (int)length;
}

size_t count_bytes(const char *text, char byte) {
    size_t count = 0;
    for (; (text = strchr(text, byte)); text++) {
        count++;
    }
    return count;
}
