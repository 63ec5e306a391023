#include "number.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __APPLE__
#include <xlocale.h> /* for strtod_l */
#endif

enum { LONGEST_NUMBER = 100 };

/* Rewrites the text in C's notation. */
static bool translate(const char *text, size_t length, char *out) {
    char previous = '\0';
    bool in_exponent = false;
    for (size_t i = 0; i < length; i++) {
        char c = text[i];
        if (c == '+' || c == '-') {
            if (previous != '\0' && previous != 'e') {
                *out++ = 'e';
            }
        } else if (c == 'D' || c == 'd' || c == 'E' || c == 'e') {
            c = 'e';
            in_exponent = true;
        } else if (c == ' ' && in_exponent && sif_is_digit(previous)) {
            break;
        } else if (c == ' ') {
            continue;
        } else if (c != '.' && !sif_is_digit(c)) {
            return false;
        }
        *out++ = previous = c;
    }
    *out = '\0';
    return true;
}

bool sif_parse_number(const char *text, size_t length, double *value) {
    char plain[2 * LONGEST_NUMBER + 1];
    if (length > LONGEST_NUMBER || !translate(text, length, plain)) {
        return false;
    }
    locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (locale == (locale_t)0) {
        return false;
    }
    char *end = NULL;
    *value = strtod_l(plain, &end, locale);
    freelocale(locale);
    return end != plain && *end == '\0' && isfinite(*value);
}
