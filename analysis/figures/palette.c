#include "analysis/figures/palette.h"

#include "analysis/figures/style.h"

enum { NO_COLOUR = STYLE_COUNT, PASSES = 3 };

typedef struct {
    const GArray *figures;
    size_t *colours;              /* by method */
    size_t uses[STYLE_COUNT + 1]; /* by colour */
} palette;

/* Greedy colouring: the colour that the method meets least, and among those the least used. */
static void recolour(palette *self, size_t method) {
    self->uses[self->colours[method]]--;
    self->colours[method] = NO_COLOUR;
    size_t clashes[STYLE_COUNT + 1] = {0};
    for (guint i = 0; i < self->figures->len; i++) {
        const index_list shown = g_array_index(self->figures, index_list, i);
        const bool is_shown = index_position(shown, method) < shown.count;
        for (size_t k = 0; is_shown && k < shown.count; k++) {
            clashes[self->colours[shown.at[k]]]++;
        }
    }
    size_t best = 0;
    for (size_t colour = 1; colour < STYLE_COUNT; colour++) {
        const bool is_better = clashes[colour] != clashes[best]
                                   ? clashes[colour] < clashes[best]
                                   : self->uses[colour] < self->uses[best];
        best = is_better ? colour : best;
    }
    self->colours[method] = best;
    self->uses[best]++;
}

/* A later pass can undo a clash that the first could not foresee. */
static void colour_figures(palette *self) {
    for (guint i = 0; i < PASSES * self->figures->len; i++) {
        const index_list shown = g_array_index(self->figures, index_list, i % self->figures->len);
        for (size_t k = 0; k < shown.count; k++) {
            recolour(self, shown.at[k]);
        }
    }
}

void palette_assign(result_study *study, const GArray *figures) {
    const size_t count = study->method_count;
    palette self = {figures, POOL_ARRAY(study->pool, size_t, count), {[NO_COLOUR] = count}};
    for (size_t method = 0; method < count; method++) {
        self.colours[method] = NO_COLOUR;
    }
    /* A few methods go by the study's order, and so look the same in its other reports too. */
    if (count > STYLE_COUNT) {
        colour_figures(&self);
    }
    size_t rounds[STYLE_COUNT] = {0};
    for (size_t method = 0; method < count; method++) {
        if (self.colours[method] == NO_COLOUR) {
            recolour(&self, method);
        }
        const size_t colour = self.colours[method];
        study->methods[method].style = colour + STYLE_COUNT * rounds[colour]++;
    }
}
