#include "trace/keeping.h"

#include <inttypes.h>
#include <string.h>

#define EVERY "every="

static int compare_rows(const void *first, const void *second) {
    const int64_t a = *(const int64_t *)first;
    const int64_t b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static int64_t row_at(const GArray *rows, size_t i) { return g_array_index(rows, int64_t, i); }

static bool is_multiple(const keeping *self, int64_t row) {
    return self->every > 0 && row % self->every == 0;
}

keeping keeping_parse(const char *text) {
    keeping self = {g_array_new(false, false, sizeof(int64_t)), 0};
    g_auto(GStrv) words = g_strsplit(text ? text : "", ",", -1);
    for (char **word = words; *word; word++) {
        if (g_str_has_prefix(*word, EVERY)) {
            self.every = g_ascii_strtoll(*word + strlen(EVERY), NULL, 10);
        } else {
            const int64_t row = g_ascii_strtoll(*word, NULL, 10);
            g_array_append_val(self.listed, row);
        }
    }
    return self;
}

void keeping_clear(keeping *self) { g_array_unref(self->listed); }

char *keeping_format(keeping *self) {
    g_array_sort(self->listed, compare_rows);
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < self->listed->len; i++) {
        const int64_t row = row_at(self->listed, i);
        if (!is_multiple(self, row) && (i == 0 || row != row_at(self->listed, i - 1))) {
            g_string_append_printf(text, "%s%" PRId64, text->len > 0 ? "," : "", row);
        }
    }
    if (self->every > 0) {
        g_string_append_printf(text, "%s" EVERY "%" PRId64, text->len > 0 ? "," : "", self->every);
    }
    return g_string_free(text, false);
}

bool keeping_has(const keeping *self, int64_t row) {
    return is_multiple(self, row) || g_array_binary_search(self->listed, &row, compare_rows, NULL);
}

bool keeping_covers(const char *kept, const char *wanted) {
    if (!*wanted || g_str_equal(kept, wanted)) {
        return true;
    }
    g_auto(keeping) have = keeping_parse(kept);
    g_auto(keeping) want = keeping_parse(wanted);
    bool covers = want.every == 0 || is_multiple(&have, want.every);
    for (size_t i = 0; covers && i < want.listed->len; i++) {
        covers = keeping_has(&have, row_at(want.listed, i));
    }
    return covers;
}

GArray *keeping_rows(const char *text, int64_t done, double count) {
    const keeping self = keeping_parse(text);
    for (int64_t k = 1; self.every > 0 && k <= KEEPING_MOST_ROWS; k++) {
        const int64_t row = (done / self.every + k) * self.every;
        if ((double)(row - done) > count) {
            break;
        }
        g_array_append_val(self.listed, row);
    }
    g_array_sort(self.listed, compare_rows);
    return self.listed;
}
