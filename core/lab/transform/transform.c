#include "transform/transform.h"

#include "support/number.h"

#include <glib.h>

const char *const transform_keys[TRANSFORM_KEYS + 1] = {
    "permute", "rescale", "rotate", "shift", "relative_noise", "noise", "digits", "seed", NULL};

bool transform_is_none(const problem_transform *transform) {
    for (transform_key key = 0; key < TRANSFORM_SEED; key++) {
        if (transform->of[key] != 0) {
            return false;
        }
    }
    return true;
}

char *transform_text(const problem_transform *transform) {
    GString *text = g_string_new(NULL);
    for (transform_key key = 0; key < TRANSFORM_KEYS && !transform_is_none(transform); key++) {
        if (transform->of[key] == 0) {
            continue;
        }
        g_string_append_printf(text, "%s%s", text->len > 0 ? " " : "", transform_keys[key]);
        if (!transform_key_is_switch(key)) {
            char number[NUMBER_TEXT_SIZE];
            g_string_append_printf(text, "=%s", number_format(transform->of[key], number));
        }
    }
    return g_string_free(text, false);
}

digest transform_digest(digest problem, const char *text) {
    return *text ? digest_text(problem, text) : problem;
}

/* The other keys do not count, so that two entries which both rotate have one rotation. */
uint64_t transform_seed(const problem_transform *transform, digest problem, uint64_t run_seed) {
    return digest_word(digest_word(problem, run_seed), (uint64_t)transform->of[TRANSFORM_SEED]);
}
