/* The figures that can be made of a comparison. */
#ifndef SECANT_ANALYSIS_FIGURE_H
#define SECANT_ANALYSIS_FIGURE_H

#include "analysis/compare/measures.h"
#include "analysis/compare/words.h"
#include "analysis/figures/axes.h"

typedef struct {
    const char *title, *caption;
    GString *svg, *pdf;
} drawn_figure;

/* Drops the methods that the spec's `kind` has no room for, and returns those that its colours must
 * tell apart. The comparison must have cases. */
index_list figure_choose(comparison *compared);

/* Draws it, once palette_assign has given the styles. The comparison's pool owns the result. */
secant_code figure_of(comparison *compared, drawn_figure *figure, secant_error *error);

static inline line_style figure_style(const comparison *compared, const contender *method) {
    return style_of_series(compared->study->methods[method->index].style, method->added);
}

/* As figure_choose, for two kinds. */
index_list choose_by_setting(comparison *compared);
index_list choose_log_ratio(comparison *compared);

/* Each draws one kind, and gives it a title and a caption. */
void draw_profile(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_data_profile(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_more_wild(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_accuracy(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_curves(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_by_setting(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_by_transform(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_curvature(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_log_ratio(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_ratios(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_spread(comparison *compared, figure_canvas *canvas, drawn_figure *figure);

#endif
