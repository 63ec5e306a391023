/* Labels, titles and captions that may hold mathematics. A formula that a config asked for stands
 * between two of Unicode's noncharacters, so a label is still a string that can go into a sentence,
 * and a dollar sign anywhere else is only a dollar sign. */
#ifndef SECANT_ANALYSIS_LABEL_H
#define SECANT_ANALYSIS_LABEL_H

#include "analysis/text/formula.h"

#include <stdbool.h>

#define FORMULA_OPEN "\uFDD0"
#define FORMULA_CLOSE "\uFDD1"
#define FORMULA(tex) FORMULA_OPEN tex FORMULA_CLOSE

/* The label for text in which $…$ is a formula, and \$ a dollar sign. If a formula is not
 * understood, returns NULL and sets *fault. */
const char *label_with_math(const char *typed, memory_pool *pool, const char **fault);

bool label_has_math(const char *label);

/* False for a part of a label that was cut within a formula. */
bool label_is_whole(const char *label);

/* Of text_span. */
const GArray *label_spans(const char *label, memory_pool *pool);

/* For formats with no mathematics, where it is written as ζ^c or y_(k+1). */
const char *label_plain(const char *label, memory_pool *pool);

typedef void (*text_writer)(GString *out, const char *text);

/* For LaTeX and Markdown: formulas go between dollar signs, and the rest through `escape`. */
void label_append_tex(GString *out, const char *label, text_writer escape);

/* With <i>, <sub> and <sup>. */
void label_append_html(GString *out, const char *label);

/* Escapes for HTML and XML, in content and in quoted attributes. */
void append_html(GString *out, const char *text);

#endif
