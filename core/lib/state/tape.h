/* Bytes that are written in order, and read back by the same calls. */
#ifndef SECANT_STATE_TAPE_H
#define SECANT_STATE_TAPE_H

#include <secant/plugin.h>

typedef struct {
    secant_carrier carrier; /* first, so that a pointer to it is a pointer to this */
    char *bytes;
    size_t used, room;
    bool failed; /* memory ran out, or a read went past the end */
} tape;

/* The caller frees the first one's bytes. */
tape tape_for_writing(void);
tape tape_for_reading(const void *bytes, size_t count);

/* Passes over the next bytes, and returns where they are, or NULL. */
void *tape_advance(tape *self, size_t count);

bool tape_move(tape *self, void *bytes, size_t count);
#define TAPE_MOVE(self, variable) tape_move(self, &(variable), sizeof(variable))

#endif
