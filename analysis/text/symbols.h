/* Mathematical signs, as Unicode and as TeX. */
#ifndef SECANT_ANALYSIS_SYMBOLS_H
#define SECANT_ANALYSIS_SYMBOLS_H

#include <stddef.h>

/* How TeX sets a sign: letters slant, and relations and operators get space around them. */
typedef enum { SIGN_PLAIN, SIGN_LETTER, SIGN_OPERATOR, SIGN_RELATION, SIGN_FUNCTION } sign_class;

typedef struct {
    const char *text, *tex;
    sign_class kind;
} math_symbol;

/* The sign outside ASCII that the text starts with; NULL if there is none. */
const math_symbol *symbol_at(const char *text);

/* The one that TeX writes so, such as "\\zeta" or "+"; NULL if there is none. */
const math_symbol *symbol_written(const char *tex, size_t length);

#endif
