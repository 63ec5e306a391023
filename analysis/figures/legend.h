/* The key to a chart's lines, below it. */
#ifndef SECANT_ANALYSIS_LEGEND_H
#define SECANT_ANALYSIS_LEGEND_H

#include "analysis/figures/axes.h"

typedef struct {
    const char *label;
    line_style style;
} legend_entry;

typedef struct {
    legend_entry *entries;
    size_t count, columns;
    double column_width, height;
} legend_layout;

/* Shortens the labels that are wider than a figure. */
legend_layout legend_lay_out(figure_canvas *canvas, legend_entry *entries, size_t count);
void legend_draw(figure_canvas *canvas, const legend_layout *legend, double top);

#endif
