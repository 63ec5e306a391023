/* The named fields of a saved state. One function both writes and reads each group of them, so the
 * two cannot differ. A reader finds a field by its name, and so depends on no struct's layout.
 *
 * A field that is added later must be read only `if (named_has(...))`, and one that goes out of use
 * must still be looked up, or the released states of the tests are refused. */
#ifndef SECANT_STATE_NAMED_H
#define SECANT_STATE_NAMED_H

#include "state/tape.h"

enum { NAMED_MOST_BYTES = 320 }; /* of a name */

typedef struct {
    tape *on;
    size_t open;                   /* where the field that is being written starts */
    size_t found;                  /* fields that have been read */
    char flawed[NAMED_MOST_BYTES]; /* the first that was missing or had the wrong size */
} named_fields;

/* They take the rest of the tape, in its direction. */
static inline named_fields named_on(tape *on) { return (named_fields){.on = on}; }

static inline bool named_is_reading(const named_fields *self) {
    return self->on->carrier.restoring;
}

/* Always true when writing. */
bool named_has(const named_fields *self, const char *name);

/* A field that cannot be read leaves its variable as it is. Counts and flags are stored as doubles.
 */
void named_bytes(named_fields *self, const char *name, void *bytes, size_t count);
void named_reals(named_fields *self, const char *name, double *values, size_t count);
void named_real(named_fields *self, const char *name, double *value);
void named_count(named_fields *self, const char *name, int64_t *value);
void named_size(named_fields *self, const char *name, size_t *value);
void named_flag(named_fields *self, const char *name, bool *value);

/* For bytes of any length. A writer's field holds what goes onto the tape between the first two. */
void named_begin(named_fields *self, const char *name);
void named_end(named_fields *self);
tape named_content(named_fields *self, const char *name);

/* Fails unless every field that was asked for was there, and no other. */
secant_code named_check(const named_fields *self, secant_error *error);

#endif
