/* A record as bytes: a head, and then named fields. */
#include "state/named.h"
#include "state/state.h"
#include "stepper/record.h"
#include "support/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { RECORD_FORMAT = 1 };
static const char magic[8] = {'S', 'E', 'C', 'S', 'T', 'E', 'P', 'S'};

typedef struct {
    char magic[8];
    uint64_t checksum; /* of all that follows it */
    uint64_t format, n, seed;
} record_head;

_Static_assert(offsetof(record_head, format) == offsetof(state_head, format),
               "its checksum is a state's");

static void carry_numbers(record *self, named_fields *fields) {
    int64_t start = self->start;
    named_count(fields, "start", &start);
    self->start = start <= FROM_CHECKPOINT ? (record_start)start : FROM_X;
    named_count(fields, "origin.rows", &self->origin.rows);
    named_count(fields, "origin.evaluations", &self->origin.evaluations);
    named_flag(fields, "origin.is_at_saved_row", &self->origin.is_at_saved_row);
    named_flag(fields, "origin.is_at_saved_point", &self->origin.is_at_saved_point);
    named_real(fields, "pending.sum", &self->pending.sum);
    named_real(fields, "pending.size", &self->pending.size);
    named_real(fields, "seconds", &self->seconds);
    named_real(fields, "objective_seconds", &self->objective_seconds);
    named_flag(fields, "is_asked", &self->is_asked);
    named_flag(fields, "has_ended", &self->has_ended);
    if (self->start < FROM_RESUME) {
        named_reals(fields, "x", self->x, self->n);
    }
}

/* Running again gives the rest of a result, but not a cancellation or the time. */
static void carry_ending(secant_result *result, named_fields *fields) {
    int64_t status = result->status;
    named_count(fields, "result.status", &status);
    result->status = status <= SECANT_UNBOUNDED ? (secant_status)status : SECANT_ERROR;
    named_real(fields, "result.seconds", &result->seconds);
    named_real(fields, "result.solver_seconds", &result->solver_seconds);
    named_bytes(fields, "result.message", result->message, sizeof result->message);
    result->message[sizeof result->message - 1] = '\0';
}

bool record_write(record *self, tape *on) {
    record_head head = {.format = RECORD_FORMAT, .n = self->n, .seed = self->seed};
    on->used = 0;
    on->failed = false;
    TAPE_MOVE(on, head);
    named_fields fields = named_on(on);
    carry_numbers(self, &fields);
    if (self->has_ended) {
        carry_ending(&self->result, &fields);
    }
    if (self->state) {
        named_bytes(&fields, "state", (void *)self->state->bytes, self->state->byte_count);
    }
    named_bytes(&fields, "premises", self->premises.bytes, self->premises.used);
    named_reals(&fields, "told", (void *)self->told.bytes, self->told.used / sizeof(double));
    if (on->failed) {
        return false;
    }
    memcpy(head.magic, magic, sizeof magic);
    head.checksum = state_checksum_of(on->bytes, on->used);
    memcpy(on->bytes, &head, sizeof head);
    return true;
}

static secant_code read_head(tape *from, record_head *head, secant_error *error) {
    if (!TAPE_MOVE(from, *head) || memcmp(head->magic, magic, sizeof magic) != 0) {
        return error_set(error, SECANT_BAD_INPUT, "this is not a saved stepper of Secant's");
    }
    if (head->format > RECORD_FORMAT) {
        return error_set(error, SECANT_BAD_INPUT,
                         "the stepper has format %" PRIu64 ", and this Secant reads up to %d",
                         head->format, RECORD_FORMAT);
    }
    if (head->checksum != state_checksum_of(from->bytes, from->room) || head->n == 0 ||
        head->n > from->room) {
        return error_set(error, SECANT_BAD_INPUT, "the saved stepper is damaged or cut short");
    }
    return SECANT_OK;
}

static bool copy_field(named_fields *fields, const char *name, tape *to) {
    const tape content = named_content(fields, name);
    *to = tape_for_writing();
    return tape_move(to, content.bytes, content.room);
}

secant_code record_read(record *self, const void *bytes, size_t count, secant_error *error) {
    tape from = tape_for_reading(bytes, count);
    record_head head = {0};
    if (read_head(&from, &head, error)) {
        return SECANT_BAD_INPUT;
    }
    self->n = head.n;
    self->seed = head.seed;
    named_fields fields = named_on(&from);
    if (!(self->x = calloc(self->n, sizeof *self->x)) ||
        !copy_field(&fields, "premises", &self->premises) ||
        !copy_field(&fields, "told", &self->told)) {
        return error_no_memory(error);
    }
    carry_numbers(self, &fields);
    if (self->has_ended) {
        carry_ending(&self->result, &fields);
    }
    if (self->start != FROM_X) {
        const tape state = named_content(&fields, "state");
        if (!(self->state = secant_state_load(state.bytes, state.room, error))) {
            return SECANT_BAD_INPUT;
        }
    }
    return named_check(&fields, error);
}
