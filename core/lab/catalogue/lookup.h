/* Finds plugins from a word that does not say their kind. */
#ifndef SECANT_CATALOGUE_LOOKUP_H
#define SECANT_CATALOGUE_LOOKUP_H

#include <glib.h>
#include <secant/registry.h>

/* What a secant_request needs. The name is the caller's word, or belongs to the registry. */
typedef struct {
    secant_kind kind;
    const char *name;
    /* A file for the key `use` is one match as a whole, and one for each kind that works alone. */
    bool is_whole, is_part;
} plugin_match;

static inline const char *match_key(plugin_match match) {
    return match.is_whole ? "use" : secant_kind_name(match.kind);
}

/* Appends the match of a file that is to be taken as the key `use` would take it. */
secant_code lookup_use(const char *path, GArray *matches, secant_error *error);

/* Appends to `matches` every plugin that has the word as its name, that the shared object or
 * folder of that path holds, or that reads that file. `kind` is NULL for any. No match is a
 * failure, whose message offers the nearest name, of plugins and of `other_words`. */
secant_code lookup_word(secant_registry *registry, const char *word, const secant_kind *kind,
                        const char *const *other_words, GArray *matches, secant_error *error);

#endif
