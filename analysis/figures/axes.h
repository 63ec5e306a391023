/* Scales, ticks and the frame of a plot. */
#ifndef SECANT_ANALYSIS_AXES_H
#define SECANT_ANALYSIS_AXES_H

#include "analysis/figures/canvas.h"

enum { FIGURE_WIDTH = 432, PLOT_HEIGHT = 216, PLOT_LEFT = 56, PLOT_TOP = 12, MARGIN = 16 };

/* What an x axis needs below the plot, for its ticks and its label. */
enum { AXIS_DEPTH = 38 };

typedef enum { SCALE_LINEAR, SCALE_LOG2, SCALE_LOG10 } axis_scale;

typedef struct {
    axis_scale scale;
    double low, high;    /* values */
    double from, to;     /* their places on the canvas */
    const char *label;   /* NULL for none */
    bool is_whole;       /* its values are counts, and so are its ticks */
    const GArray *ticks; /* of double, rising: these in place of round numbers; may be NULL */
} plot_axis;

/* Widens [low, high], which starts as NaN, to take in a value that the scale can show. */
void axis_include(plot_axis *axis, double value);

/* Adds a share of the range at both ends, and gives an empty range some width. */
void axis_pad(plot_axis *axis, double share);

/* Where a value goes; one outside the range goes to the nearer end. */
double axis_place(const plot_axis *axis, double value);

/* Each draws grid lines as far as the other axis reaches, and the ticks and the label. */
void axis_draw_x(figure_canvas *canvas, const plot_axis *x, const plot_axis *y);
void axis_draw_y(figure_canvas *canvas, const plot_axis *y, const plot_axis *x);

/* Says, in the middle of the plot, why it is empty. */
void axis_note(figure_canvas *canvas, const plot_axis *x, const plot_axis *y, const char *note);

#endif
