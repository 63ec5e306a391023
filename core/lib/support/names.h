/* Matching the names that users type: in any letter case, whatever the locale. */
#ifndef SECANT_SUPPORT_NAMES_H
#define SECANT_SUPPORT_NAMES_H

#include <secant/types.h>

int name_compare(const char *a, const char *b);

static inline bool name_equal(const char *a, const char *b) { return name_compare(a, b) == 0; }

bool name_has_prefix(const char *name, const char *prefix);

/* If `path` ends in a dot and one of the `extensions`, such as "csv|tsv", the length of that
 * ending; otherwise 0. */
size_t name_extension_length(const char *path, const char *extensions);

static inline bool name_has_extension(const char *path, const char *extensions) {
    return name_extension_length(path, extensions) > 0;
}

/* Finds the valid name nearest to a wrong one: set `typed`, offer each, then read `best`. */
typedef struct {
    const char *typed;
    const char *best; /* NULL until a name is offered */
    size_t distance;
} nearest_name;

void nearest_offer(nearest_name *nearest, const char *valid);

/* Appends "; the nearest is 'NAME'" to the message, if one was offered that is near
 * enough to have been meant. */
void nearest_append(const nearest_name *nearest, secant_error *error);

#endif
