/* Plots with a line for each method of a comparison, and a legend below them. */
#ifndef SECANT_ANALYSIS_CHART_H
#define SECANT_ANALYSIS_CHART_H

#include "analysis/figures/figure.h"

/* In the axes' values. */
typedef struct {
    const char *label;
    line_style style;
    double *x, *y;
    bool *flagged; /* points to mark with a cross; may be NULL */
    size_t count;
    double *low, *high; /* of a band around the line; may be NULL */
} chart_series;

/* With more lines, their bands would hide each other. The baseline's has none. */
enum { MOST_BANDED_LINES = 4 };

/* A method's line, empty, with room for `count` points. */
chart_series chart_series_new(const comparison *compared, const contender *method, size_t count,
                              bool has_band);

/* Adds a point, with its interval as the band, if there is a ratio. */
void chart_add_ratio(chart_series *series, double x, const ratio_estimate *estimate);

typedef struct {
    plot_axis x, y; /* with their scales, ranges and labels */
    chart_series *series;
    size_t count;
    const char *name;  /* above a panel; may be NULL */
    bool steps;        /* each rises from 0 at its points, and runs on to the right edge */
    bool marks_points; /* each point gets a marker */
    bool is_scatter;   /* the same with no lines, about the diagonal of axes that have one range */
    bool x_falls;      /* from left to right */
    const char *if_empty;
} line_chart;

/* Widens both axes to take in the series and its band. */
void chart_include(line_chart *chart, const chart_series *series);

/* Draws them as the panels of one figure, with the legend of the first, and gives their axes their
 * places. */
void chart_draw(const comparison *compared, figure_canvas *canvas, line_chart *charts,
                size_t count);

#endif
