/* A plot with a line for each method of a comparison, and a legend below it. */
#ifndef SECANT_ANALYSIS_CHART_H
#define SECANT_ANALYSIS_CHART_H

#include "analysis/figures/figure.h"

/* In the axes' values. */
typedef struct {
    double *x, *y;
    bool *flagged; /* points to mark with a cross; may be NULL */
    size_t count;
    double *low, *high; /* of a band around the line; may be NULL */
} chart_series;

/* Empty, with room for `count` points. */
chart_series chart_series_new(size_t count, bool has_band, memory_pool *pool);

typedef struct {
    plot_axis x, y;       /* with their scales, ranges and labels */
    chart_series *series; /* by method */
    bool steps;           /* each rises from 0 at its points, and runs on to the right edge */
    bool marks_points;    /* each point gets a marker */
    bool x_falls;         /* from left to right */
    const char *if_empty;
} line_chart;

/* Widens both axes to take in the series and its band. */
void chart_include(line_chart *chart, const chart_series *series);

void chart_draw(const comparison *compared, figure_canvas *canvas, line_chart *chart);

#endif
