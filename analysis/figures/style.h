/* How methods are told apart: by colour, and for print in grey by dashes and markers too. */
#ifndef SECANT_ANALYSIS_STYLE_H
#define SECANT_ANALYSIS_STYLE_H

#include <stdbool.h>
#include <stddef.h>

typedef unsigned rgb;

enum { WHITE = 0xffffff, INK = 0x1c2330, GREY = 0x6b7280, FAINT = 0xe5e7eb, STYLE_COUNT = 8 };

typedef struct {
    int corners; /* of a regular polygon; 0 for a disc */
    double turn; /* from a corner on top, in corners */
    bool hollow;
} marker_shape;

typedef struct {
    rgb colour;
    int dash_count;
    double dashes[4];
    double width;
    marker_shape marker;
} line_style;

/* Past STYLE_COUNT, the colours come round again with other dashes and markers. A line that is
 * added to a comparison is dotted. */
line_style style_of_series(size_t index, bool is_added);

#endif
