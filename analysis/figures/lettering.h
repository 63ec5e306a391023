/* A label as runs of type, for Pango and for SVG. */
#ifndef SECANT_ANALYSIS_LETTERING_H
#define SECANT_ANALYSIS_LETTERING_H

#include "analysis/pool.h"

#include <pango/pango.h>

/* `size` is the font's, in points. */
void lettering_lay_out(PangoLayout *layout, const char *label, double size);

/* The content of a <text> element. */
void lettering_append_svg(GString *out, const char *label, double size);

#endif
