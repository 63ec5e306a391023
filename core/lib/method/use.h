/* The key `use`: a Lua file that fills every kind for which it has a function. Each kind gets a
 * part of its own, and the word "use" stands for it in that kind's key. */
#ifndef SECANT_METHOD_USE_H
#define SECANT_METHOD_USE_H

#include "method/chain.h"
#include "method/method.h"

secant_code use_check_value(const char *value, secant_error *error);

/* Runs the file with its options, if there is one, and notes both with the kinds that it fills. */
secant_code use_resolve(secant_method *method, secant_error *error);

/* If the file fills the key's kind, it takes the place of the named method's plugin. Its rule for
 * pairs goes first, where it sees the pair as measured, unless the chain names it. */
secant_code use_join_chain(const secant_method *method, method_key key, plugin_chain *chain,
                           secant_error *error);

secant_code use_add_part(secant_method *method, secant_kind kind, secant_error *error);

#endif
