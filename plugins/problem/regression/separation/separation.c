/* Two directions take one pass over the data to try. The search for any other is for small n. */
#include "separation.h"

#include "margins.h"
#include "search.h"

#include <stdlib.h>

enum { RAISES = 1, LOWERS = 2 };

/* Notes what each of a feature's weights does to the row's margins. */
static void note_effects(const regression *fit, size_t row, double value, unsigned char *effects) {
    for (size_t i = 0; value != 0 && i < margin_count(fit, row); i++) {
        const margin each = margin_of(fit, row, i);
        if (each.up < fit->outputs) {
            effects[each.up] |= value > 0 ? RAISES : LOWERS;
        }
        if (each.down < fit->outputs) {
            effects[each.down] |= value > 0 ? LOWERS : RAISES;
        }
    }
}

/* As where a word or a category occurs in one class only. Of the directions that l2 leaves free,
 * no other can separate, since each class has a row. */
static bool one_variable_separates(const regression *fit) {
    const size_t weights = fit->data.features * fit->outputs;
    unsigned char *effects = calloc(weights + fit->outputs, 1);
    for (size_t row = 0; effects && row < fit->data.rows; row++) {
        const feature_row features = features_of(&fit->data, row);
        for (size_t i = 0; fit->l2 == 0 && i < features.count; i++) {
            note_effects(fit, row, features.values[i],
                         effects + feature_at(features, i) * fit->outputs);
        }
        note_effects(fit, row, fit->intercept, effects + weights);
    }
    bool found = false;
    for (size_t i = 0; effects && i < weights + fit->outputs; i++) {
        found |= effects[i] == RAISES || effects[i] == LOWERS;
    }
    free(effects);
    return found;
}

static bool raises_every_margin(const regression *fit, const double *direction) {
    row_output *z = calloc(fit->outputs + 1, sizeof *z);
    bool raises = z != NULL;
    for (size_t row = 0; raises && row < fit->data.rows; row++) {
        const feature_row features = features_of(&fit->data, row);
        outputs_along(fit, features, direction, z);
        for (size_t i = 0; i < margin_count(fit, row); i++) {
            raises &= margin_share(margin_of(fit, row, i), z) > margin_rounding(features);
        }
    }
    free(z);
    return raises;
}

bool separation_is_found(const regression *fit, const double *x) {
    return fit->model != LEAST_SQUARES &&
           (one_variable_separates(fit) ||
            (fit->l2 == 0 && (raises_every_margin(fit, x) || search_finds_separation(fit))));
}
