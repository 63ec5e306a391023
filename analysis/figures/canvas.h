/* One drawing, made as SVG and as PDF at once. Lengths are in points, and y runs down. */
#ifndef SECANT_ANALYSIS_CANVAS_H
#define SECANT_ANALYSIS_CANVAS_H

#include "analysis/figures/style.h"
#include "analysis/pool.h"

#include <stdbool.h>

enum { FONT_SIZE = 9, SMALL_FONT_SIZE = 6 };

typedef struct figure_canvas figure_canvas;

typedef struct {
    double x, y;
} point;

typedef enum { ALIGN_START, ALIGN_MIDDLE, ALIGN_END } text_align;

typedef struct {
    text_align align; /* along the text; across it, text is centred on its point */
    bool upward;
    bool small;
} text_style;

/* Text can be measured at once. Drawing starts with canvas_begin, when the size is known. */
figure_canvas *canvas_new(memory_pool *pool);
void canvas_begin(figure_canvas *canvas, double width, double height);

/* Gives the two files' contents, which the pool owns. Returns NULL, or why it failed. */
const char *canvas_finish(figure_canvas *canvas, const char *title, GString **svg, GString **pdf);

void canvas_line(figure_canvas *canvas, const point *points, size_t count, const line_style *style);
void canvas_segment(figure_canvas *canvas, point from, point to, rgb colour, double width);
/* Fills a polygon with a tint through which other drawing shows. */
void canvas_tint(figure_canvas *canvas, const point *points, size_t count, rgb colour);
void canvas_box(figure_canvas *canvas, point corner, point opposite, rgb fill, rgb edge);
void canvas_marker(figure_canvas *canvas, point at, marker_shape shape, rgb colour);

/* Text is a label of text/label.h: no other markup in it is read. */
void canvas_text(figure_canvas *canvas, point at, const char *text, text_style style);
double canvas_text_width(figure_canvas *canvas, const char *text, text_style style);

/* The text, with its middle left out if it is wider than `width`. */
const char *canvas_fit(figure_canvas *canvas, const char *text, text_style style, double width);

#endif
