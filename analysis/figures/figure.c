#include "analysis/figures/figure.h"

#include "analysis/compare/curvature.h"
#include "analysis/spec/spec.h"
#include "analysis/text/label.h"
#include "support/error.h"

#include <string.h>

enum { USUAL_ROWS = 40 };

static index_list all_methods(const comparison *compared) {
    const size_t count = compared->method_count;
    const index_list shown = {POOL_ARRAY(compared->pool, size_t, count), count};
    for (size_t m = 0; m < count; m++) {
        shown.at[m] = compared->methods[m].index;
    }
    return shown;
}

static index_list choose_lines(comparison *compared) {
    comparison_keep_few(compared);
    return all_methods(compared);
}

static index_list choose_curves(comparison *compared) {
    comparison_keep_best(compared, USUAL_LINES);
    return all_methods(compared);
}

static index_list choose_diagnosed(comparison *compared) {
    comparison_keep_diagnosed(compared);
    return choose_lines(compared);
}

/* Each row has its name beside it. */
static index_list choose_rows(comparison *compared) {
    comparison_keep_best(compared, USUAL_ROWS);
    return (index_list){0};
}

typedef struct {
    const char *name;
    index_list (*choose)(comparison *compared);
    void (*draw)(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
} figure_kind;

static const figure_kind *kind_of(const comparison *compared) {
    static const figure_kind kinds[] = {
        {"profile", choose_lines, draw_profile},
        {"data_profile", choose_lines, draw_data_profile},
        {"more_wild", choose_lines, draw_more_wild},
        {"accuracy", choose_lines, draw_accuracy},
        {"curves", choose_curves, draw_curves},
        {"by_setting", choose_by_setting, draw_by_setting},
        {"by_transform", choose_lines, draw_by_transform},
        {"curvature", choose_diagnosed, draw_curvature},
        {"log_ratio", choose_log_ratio, draw_log_ratio},
        {"ratios", choose_rows, draw_ratios},
        {"spread", choose_rows, draw_spread},
    };
    size_t kind = G_N_ELEMENTS(kinds) - 1;
    while (kind > 0 && strcmp(kinds[kind].name, spec_text(compared->spec, "kind", "")) != 0) {
        kind--;
    }
    return &kinds[kind];
}

index_list figure_choose(comparison *compared) { return kind_of(compared)->choose(compared); }

secant_code figure_of(comparison *compared, drawn_figure *figure, secant_error *error) {
    memory_pool *pool = compared->pool;
    figure_canvas *canvas = canvas_new(pool);
    kind_of(compared)->draw(compared, canvas, figure);
    figure->title = spec_label(compared->spec, "title", figure->title, pool);
    figure->caption = comparison_caption(compared, figure->caption);
    const char *failure =
        canvas_finish(canvas, label_plain(figure->title, pool), &figure->svg, &figure->pdf);
    return failure ? error_set(error, SECANT_FAILED, "cannot draw it: %s", failure) : SECANT_OK;
}
