#include "support/names.h"

#include "support/error.h"

#include <string.h>

enum { COMPARED_LENGTH = 63, MOST_EDITS = 3 };

static int fold(char letter) {
    const unsigned char code = (unsigned char)letter;
    return code >= 'A' && code <= 'Z' ? code - 'A' + 'a' : code;
}

int name_compare(const char *a, const char *b) {
    while (*a && fold(*a) == fold(*b)) {
        a++;
        b++;
    }
    return fold(*a) - fold(*b);
}

bool name_has_prefix(const char *name, const char *prefix) {
    while (*prefix && fold(*name) == fold(*prefix)) {
        name++;
        prefix++;
    }
    return !*prefix;
}

size_t name_extension_length(const char *path, const char *extensions) {
    const char *dot = strrchr(path, '.');
    while (dot && extensions) {
        const size_t length = strcspn(extensions, "|");
        if (strlen(dot + 1) == length && name_has_prefix(extensions, dot + 1)) {
            return length + 1;
        }
        extensions = extensions[length] ? extensions + length + 1 : NULL;
    }
    return 0;
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein's distance, with a swap of neighbours as one edit. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t rows = strnlen(a, COMPARED_LENGTH);
    const size_t columns = strnlen(b, COMPARED_LENGTH);
    unsigned char edits[COMPARED_LENGTH + 1][COMPARED_LENGTH + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = smaller(edits[i - 1][j], edits[i][j - 1]) + 1;
                best =
                    smaller(best, edits[i - 1][j - 1] + (size_t)(fold(a[i - 1]) != fold(b[j - 1])));
            }
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1])) {
                best = smaller(best, (size_t)edits[i - 2][j - 2] + 1);
            }
            edits[i][j] = (unsigned char)best;
        }
    }
    return edits[rows][columns];
}

static bool abbreviates(const char *typed, const char *valid) {
    size_t shared = 0;
    while (typed[shared] && fold(typed[shared]) == fold(valid[shared])) {
        shared++;
    }
    return shared >= 3 && !typed[shared];
}

void nearest_offer(nearest_name *nearest, const char *valid) {
    const size_t edits = edit_distance(nearest->typed, valid);
    const size_t distance = abbreviates(nearest->typed, valid) ? smaller(edits, 2) : edits;
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = valid;
        nearest->distance = distance;
    }
}

/* One edit, and another for each four letters. */
static bool is_near(const nearest_name *nearest) {
    const size_t length = smaller(strlen(nearest->typed), strlen(nearest->best));
    return nearest->distance <= smaller(1 + length / 4, MOST_EDITS) ||
           abbreviates(nearest->typed, nearest->best) || abbreviates(nearest->best, nearest->typed);
}

void nearest_append(const nearest_name *nearest, secant_error *error) {
    if (nearest->best && is_near(nearest)) {
        error_append(error, "; the nearest is '%s'", nearest->best);
    }
}
