#include "state/premises.h"

#include "state/state.h"
#include "support/error.h"

#include <stdio.h>
#include <string.h>

/* Raise it when the rest of a state, after the public arrays, changes its layout or its meaning. */
static const uint64_t REST_LAYOUT = 3;

static uint64_t digest_variables(const run_variables *variables) {
    const box *bounds = &variables->own;
    const size_t place[] = {variables->first, variables->whole_n};
    uint64_t sum = variables->is_shared ? state_checksum(1, place, sizeof place) : 0;
    for (size_t i = 0; box_exists(bounds) && i < bounds->n; i++) {
        const double both[] = {box_lower(bounds, i), box_upper(bounds, i)};
        sum = state_checksum(sum + 1, both, sizeof both);
    }
    return sum;
}

/* The settings that shape the iterates, as texts "key = value" that end with an empty one. */
static bool describe_setting(const resolved_method *method, size_t *index, char *text,
                             size_t size) {
    for (; *index < method->value_count; ++*index) {
        const secant_value *value = &method->values[*index];
        if (strncmp(value->key, "max_", 4) != 0 && strcmp(value->key, "gtol") != 0 &&
            strcmp(value->key, "threads") != 0 && strcmp(value->key, "trace_eigenvalues") != 0) {
            snprintf(text, size, "%s = %s", value->key, value->text);
            ++*index;
            return true;
        }
    }
    *text = '\0';
    return false;
}

/* Writes the settings, or reads them and refuses any that differs. */
static secant_code carry_settings(const resolved_method *method, tape *on, secant_error *error) {
    char own[SECANT_MESSAGE_SIZE / 2];
    char saved[sizeof own];
    size_t index = 0;
    for (bool more = true; more;) {
        more = describe_setting(method, &index, own, sizeof own);
        size_t length = strlen(own);
        memcpy(saved, own, length);
        TAPE_MOVE(on, length);
        length = length < sizeof saved ? length : 0;
        tape_move(on, saved, length);
        saved[length] = '\0';
        if (strcmp(own, saved) != 0) {
            return error_set(error, SECANT_BAD_INPUT, "it has %s where this method has %s",
                             *saved ? saved : "no more settings", more ? own : "no more");
        }
    }
    return SECANT_OK;
}

secant_code premises_carry(const resolved_method *method, const run_variables *variables, tape *on,
                           secant_error *error) {
    const uint64_t digest = digest_variables(variables);
    uint64_t saved[] = {REST_LAYOUT, digest};
    TAPE_MOVE(on, saved);
    if (saved[0] != REST_LAYOUT) {
        return error_set(error, SECANT_BAD_INPUT, "another release of Secant saved it");
    }
    return saved[1] != digest
               ? error_set(error, SECANT_BAD_INPUT, "it has other bounds, or other slices")
               : carry_settings(method, on, error);
}
