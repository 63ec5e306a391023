/* Labels as LaTeX sets them. */
#ifndef SECANT_ANALYSIS_LATEX_H
#define SECANT_ANALYSIS_LATEX_H

#include "analysis/text/label.h"

/* Text stays text, also at the start of a table's row. */
void append_latex(GString *out, const char *label);

/* In Computer Modern, where a digit is 1 wide. It errs on the wide side. */
double latex_width(const char *label);

/* Lines no wider than `width`, broken at spaces where that is enough. A formula is never broken. */
GArray *latex_lines(const char *label, double width, memory_pool *pool);

#endif
