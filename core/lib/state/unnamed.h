/* The states of the second release, whose rest is raw structs in a fixed order. */
#ifndef SECANT_STATE_UNNAMED_H
#define SECANT_STATE_UNNAMED_H

#include "state/named.h"

#include <secant/secant.h>

/* Their plugins' bytes follow each other in this one field. */
#define UNNAMED_PLUGINS "plugins"

/* Writes the rest of such a state as named fields, as far as it can. The bytes do not tell the
 * run's memory, nor whether its rule was `careful`. Returns false if they have another layout. */
bool unnamed_convert(const secant_state *state, size_t memory, bool is_careful, named_fields *to);

#endif
