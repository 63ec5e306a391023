#include "state/named.h"

#include "support/error.h"

#include <stdio.h>
#include <string.h>

typedef enum { HOLDS_BYTES = 'b', HOLDS_DOUBLES = 'd' } field_type;

/* The name follows it, and then the content. Nothing is aligned. */
typedef struct {
    uint32_t type, name_bytes;
    uint64_t content_bytes;
} field_head;

static void begin(named_fields *self, const char *name, field_type type) {
    field_head head = {type, (uint32_t)strlen(name), 0};
    self->open = self->on->used;
    TAPE_MOVE(self->on, head);
    tape_move(self->on, (char *)name, head.name_bytes);
}

void named_begin(named_fields *self, const char *name) { begin(self, name, HOLDS_BYTES); }

void named_end(named_fields *self) {
    if (!self->on->failed) {
        field_head head;
        memcpy(&head, self->on->bytes + self->open, sizeof head);
        head.content_bytes = self->on->used - self->open - sizeof head - head.name_bytes;
        memcpy(self->on->bytes + self->open, &head, sizeof head);
    }
}

typedef struct {
    field_head head;
    const char *name, *content;
} field;

static bool next_field(tape *rest, field *next) {
    if (rest->used == rest->room || !TAPE_MOVE(rest, next->head)) {
        return false;
    }
    next->name = tape_advance(rest, next->head.name_bytes);
    next->content = tape_advance(rest, next->head.content_bytes);
    return !rest->failed;
}

static bool find(const named_fields *self, const char *name, field *found) {
    const size_t length = strlen(name);
    for (tape rest = *self->on; next_field(&rest, found);) {
        if (found->head.name_bytes == length && memcmp(found->name, name, length) == 0) {
            return true;
        }
    }
    return false;
}

bool named_has(const named_fields *self, const char *name) {
    field found;
    return !named_is_reading(self) || find(self, name, &found);
}

static void note_flaw(named_fields *self, const char *name) {
    if (!*self->flawed) {
        snprintf(self->flawed, sizeof self->flawed, "%s", name);
    }
}

tape named_content(named_fields *self, const char *name) {
    field found;
    if (!find(self, name, &found)) {
        note_flaw(self, name);
        return tape_for_reading(NULL, 0);
    }
    self->found++;
    return tape_for_reading(found.content, found.head.content_bytes);
}

static void move(named_fields *self, const char *name, field_type type, void *bytes, size_t count) {
    if (!named_is_reading(self)) {
        begin(self, name, type);
        tape_move(self->on, bytes, count);
        named_end(self);
        return;
    }
    tape content = named_content(self, name);
    if (content.room == count) {
        tape_move(&content, bytes, count);
    } else {
        note_flaw(self, name);
    }
}

void named_bytes(named_fields *self, const char *name, void *bytes, size_t count) {
    move(self, name, HOLDS_BYTES, bytes, count);
}

void named_reals(named_fields *self, const char *name, double *values, size_t count) {
    move(self, name, HOLDS_DOUBLES, values, count * sizeof *values);
}

void named_real(named_fields *self, const char *name, double *value) {
    named_reals(self, name, value, 1);
}

void named_count(named_fields *self, const char *name, int64_t *value) {
    double number = (double)*value;
    named_real(self, name, &number);
    if (number >= 0 && number <= 0x1p53) {
        *value = (int64_t)number;
    } else {
        note_flaw(self, name);
    }
}

void named_size(named_fields *self, const char *name, size_t *value) {
    int64_t count = (int64_t)*value;
    named_count(self, name, &count);
    *value = (size_t)count;
}

void named_flag(named_fields *self, const char *name, bool *value) {
    double number = *value;
    named_real(self, name, &number);
    *value = number != 0;
}

secant_code named_check(const named_fields *self, secant_error *error) {
    size_t count = 0;
    field each;
    for (tape rest = *self->on; next_field(&rest, &each);) {
        count++;
    }
    if (*self->flawed) {
        return error_set(error, SECANT_BAD_INPUT, "its field '%s' is missing or does not fit",
                         self->flawed);
    }
    return count > self->found
               ? error_set(error, SECANT_BAD_INPUT, "it has fields that only a later Secant knows")
               : SECANT_OK;
}
