/* A config's `keep_iterations`, and the flag of that name. */
#ifndef SECANT_CONFIG_KEEP_ITERATIONS_H
#define SECANT_CONFIG_KEEP_ITERATIONS_H

#include <jansson.h>
#include <secant/types.h>

/* The text of trace/keeping.h, for the caller to free; NULL on failure. `value` may be NULL. */
char *keep_iterations_read(const json_t *value, const char *place, secant_error *error);

#endif
