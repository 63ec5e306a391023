/* Names for methods that the config leaves unnamed, such as "mss option4 m=5". */
#include "config/parts.h"
#include "support/names.h"

#include <string.h>

static const char *const leading[] = {"method",     "solver", "update", "init",
                                      "subproblem", "radius", "memory"};
enum { LEADING_COUNT = G_N_ELEMENTS(leading), MEMORY_RANK = LEADING_COUNT - 1 };

static int rank(const char *key) {
    int i = 0;
    while (i < LEADING_COUNT && !name_equal(key, leading[i])) {
        i++;
    }
    return i;
}

int label_compare_keys(const void *a, const void *b) {
    const char *first = *(const char *const *)a;
    const char *second = *(const char *const *)b;
    const int order = rank(first) - rank(second);
    return order ? order : strcmp(first, second);
}

void label_append(char label[LABEL_SIZE], const char *key, const char *value) {
    const size_t used = strlen(label);
    const char *gap = used ? " " : "";
    const int position = rank(key);
    if (position >= MEMORY_RANK) {
        g_snprintf(label + used, LABEL_SIZE - used, "%s%s=%s", gap,
                   position == MEMORY_RANK ? "m" : key, value);
        return;
    }
    const bool is_file = name_has_extension(value, "lua|py|so");
    const size_t length = is_file ? (size_t)(strrchr(value, '.') - value) : strlen(value);
    g_snprintf(label + used, LABEL_SIZE - used, "%s%.*s", gap, (int)length, value);
}
