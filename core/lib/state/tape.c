#include "state/tape.h"

#include <stdlib.h>
#include <string.h>

static bool move(secant_carrier *carrier, void *bytes, size_t count) {
    return tape_move((tape *)carrier, bytes, count);
}

tape tape_for_writing(void) { return (tape){.carrier = {sizeof(secant_carrier), false, move}}; }

tape tape_for_reading(const void *bytes, size_t count) {
    return (tape){{sizeof(secant_carrier), true, move}, (char *)bytes, 0, count, false};
}

static bool grow(tape *self, size_t count) {
    const bool possible = !self->carrier.restoring && count < PTRDIFF_MAX / 4;
    const size_t room = self->used + self->used / 2 + count;
    char *grown = possible ? realloc(self->bytes, room) : NULL;
    if (grown) {
        self->bytes = grown;
        self->room = room;
    }
    return grown != NULL;
}

void *tape_advance(tape *self, size_t count) {
    if (self->failed || (count > self->room - self->used && !grow(self, count))) {
        self->failed = true;
        return NULL;
    }
    self->used += count;
    return self->bytes + (self->used - count);
}

bool tape_move(tape *self, void *bytes, size_t count) {
    void *place = count > 0 ? tape_advance(self, count) : NULL;
    if (place) {
        memcpy(self->carrier.restoring ? bytes : place, self->carrier.restoring ? place : bytes,
               count);
    }
    return !self->failed;
}
