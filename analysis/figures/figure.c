#include "analysis/figures/figure.h"

#include "analysis/spec/spec.h"
#include "support/error.h"

#include <string.h>

static const struct {
    const char *name;
    void (*draw)(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
} kinds[] = {
    {"profile", draw_profile},     {"data_profile", draw_data_profile},
    {"curves", draw_curves},       {"log_ratio", draw_log_ratio},
    {"ratios", draw_ratios},       {"spread", draw_spread},
    {"more_wild", draw_more_wild}, {"accuracy", draw_accuracy},
};

secant_code figure_of(comparison *compared, drawn_figure *figure, secant_error *error) {
    size_t kind = G_N_ELEMENTS(kinds) - 1;
    while (kind > 0 && strcmp(kinds[kind].name, spec_text(compared->spec, "kind", "")) != 0) {
        kind--;
    }
    figure_canvas *canvas = canvas_new(compared->pool);
    kinds[kind].draw(compared, canvas, figure);
    figure->title =
        pool_printable(compared->pool, spec_text(compared->spec, "title", figure->title));
    figure->caption = comparison_caption(compared, figure->caption);
    const char *failure = canvas_finish(canvas, figure->title, &figure->svg, &figure->pdf);
    return failure ? error_set(error, SECANT_FAILED, "cannot draw it: %s", failure) : SECANT_OK;
}
