/* The plugins that one key names. Only `pairs` may name several, separated by commas.
 *
 * Five keys are shorthand for a shipped plugin and its option: see `shorthands` in chain.c. */
#ifndef SECANT_METHOD_CHAIN_H
#define SECANT_METHOD_CHAIN_H

#include "method/keys.h"
#include "support/arena.h"

#include <secant/registry.h>

typedef struct {
    const char *name;
    const char *shorthand; /* the key that set `implied`, or NULL */
    secant_setting implied;
} chain_link;

typedef struct {
    size_t count;
    chain_link links[SECANT_MAX_CHAIN];
} plugin_chain;

/* Reads a key's value. `\,` is a comma within a path. */
secant_code chain_read(plugin_chain *chain, arena *memory, method_key key, const char *text,
                       secant_error *error);

secant_code chain_insert(plugin_chain *chain, size_t place, chain_link link, secant_error *error);

/* The text that chain_read would read the parts of a kind from; NULL for want of memory. */
const char *chain_write(arena *memory, const secant_part *parts, size_t count, secant_kind kind);

bool key_is_shorthand(method_key key);

/* Adds to the chain of `pairs` the rule that a shorthand's value stands for, or removes it. */
secant_code chain_apply_shorthand(plugin_chain *chain, method_key key, const char *text,
                                  secant_error *error);

/* If a shorthand stands for this part, writes its value to numbers[key] and returns true.
 * `options` are the part's. */
bool shorthand_of_part(const secant_part *part, const double *options, double numbers[KEY_COUNT]);

#endif
