/* The part of TeX's mathematics that every format of a report can show. */
#ifndef SECANT_ANALYSIS_FORMULA_H
#define SECANT_ANALYSIS_FORMULA_H

#include "analysis/pool.h"

typedef enum { SPAN_UPRIGHT, SPAN_ITALIC, SPAN_SUBSCRIPT, SPAN_SUPERSCRIPT, SPAN_END } span_kind;

/* Text; or, with none, the start or end of a script. */
typedef struct {
    span_kind kind;
    const char *text;
} text_span;

typedef struct {
    const char *fault; /* NULL if it was understood */
    GArray *spans;     /* of text_span */
    GString *tex;      /* written anew from what was understood, so that LaTeX is sure to take it */
} parsed_formula;

/* `source` is what stands between two dollar signs. */
parsed_formula formula_parse(const char *source, memory_pool *pool);

#endif
