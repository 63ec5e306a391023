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

/* Draws the spec's `kind`. The comparison must have cases; its pool owns the result. */
secant_code figure_of(comparison *compared, drawn_figure *figure, secant_error *error);

/* Each draws one kind, and gives it a title and a caption. */
void draw_profile(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_data_profile(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_more_wild(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_accuracy(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_curves(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_log_ratio(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_ratios(comparison *compared, figure_canvas *canvas, drawn_figure *figure);
void draw_spread(comparison *compared, figure_canvas *canvas, drawn_figure *figure);

#endif
