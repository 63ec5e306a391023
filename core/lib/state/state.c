#include "state/state.h"

#include "support/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char magic[8] = {'S', 'E', 'C', 'S', 'T', 'A', 'T', 'E'};

/* Against damage, not forgery. Each step is one to one, so any single changed word shows. */
uint64_t state_checksum(uint64_t sum, const void *bytes, size_t count) {
    for (size_t at = 0; at < count; at += sizeof sum) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at,
               count - at < sizeof word ? count - at : sizeof word);
        sum = (sum ^ word) * 0x9E3779B97F4A7C15U;
        sum ^= sum >> 32;
    }
    return sum;
}

uint64_t state_checksum_of(const char *bytes, size_t count) {
    const size_t first = offsetof(state_head, format);
    return state_checksum(count, bytes + first, count - first);
}

static const double *take_doubles(tape *from, size_t count) {
    return tape_advance(from, count * sizeof(double));
}

/* Returns whether the bytes hold all that their head promises. */
static bool lay_out(whole_state *state, const void *bytes, size_t count) {
    tape *from = &state->rest;
    *from = tape_for_reading(bytes, count);
    const state_head *head = tape_advance(from, sizeof *head);
    if (head->n > count || head->pairs > SECANT_MAX_MEMORY) {
        return false;
    }
    secant_state *view = &state->view;
    *view = (secant_state){sizeof *view,      head->n,        head->pairs,        head->iterations,
                           head->evaluations, head->f,        head->radius,       head->zeta,
                           head->zeta_c,      .bytes = bytes, .byte_count = count};
    view->x = take_doubles(from, view->n);
    view->s = take_doubles(from, view->pairs * view->n);
    view->y = take_doubles(from, view->pairs * view->n);
    view->weights = take_doubles(from, view->pairs);
    state->ends = take_doubles(from, view->pairs * STATE_ENDS);
    view->scaling = head->scaled ? take_doubles(from, view->n) : NULL;
    return !from->failed;
}

static secant_code check(whole_state *state, const char *bytes, size_t count, secant_error *error) {
    const state_head *head = (const void *)bytes;
    if (count < sizeof *head || memcmp(head->magic, magic, sizeof magic) != 0) {
        return error_set(error, SECANT_BAD_INPUT, "this is not a saved state of Secant's");
    }
    if (head->format > STATE_FORMAT) {
        return error_set(error, SECANT_BAD_INPUT,
                         "the state has format %" PRIu64 ", and this Secant reads up to %d",
                         head->format, STATE_FORMAT);
    }
    if (head->checksum != state_checksum_of(bytes, count) || !lay_out(state, bytes, count)) {
        return error_set(error, SECANT_BAD_INPUT, "the state is damaged or cut short");
    }
    return SECANT_OK;
}

bool state_named_fields(const secant_state *state, tape *fields) {
    *fields = state_whole(state)->rest;
    const char *mark = tape_advance(fields, STATE_MARK_BYTES);
    return mark && memcmp(mark, STATE_NAMED_MARK, STATE_MARK_BYTES) == 0;
}

secant_state *state_adopt(char *bytes, size_t count, secant_error *error) {
    whole_state *state = bytes ? malloc(sizeof *state) : NULL;
    if (state && !check(state, bytes, count, error)) {
        state->owned = bytes;
        return &state->view;
    }
    if (!state) {
        error_no_memory(error);
    }
    free(state);
    free(bytes);
    return NULL;
}

secant_state *state_seal(tape *written) {
    if (written->failed) {
        free(written->bytes);
        return NULL;
    }
    state_head *head = (void *)written->bytes;
    memcpy(head->magic, magic, sizeof magic);
    head->format = STATE_FORMAT;
    head->checksum = state_checksum_of(written->bytes, written->used);
    return state_adopt(written->bytes, written->used, NULL);
}

secant_state *secant_state_load(const void *bytes, size_t count, secant_error *error) {
    char *copy = malloc(count > 0 ? count : 1);
    if (copy && count > 0) {
        memcpy(copy, bytes, count);
    }
    return state_adopt(copy, count, error);
}

void secant_state_destroy(secant_state *state) {
    if (state) {
        free(state_whole(state)->owned);
        free(state);
    }
}
