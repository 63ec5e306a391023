/* Numbers as text, with a decimal point whatever the caller's locale. */
#ifndef SECANT_SUPPORT_NUMBER_H
#define SECANT_SUPPORT_NUMBER_H

#include <stdbool.h>

enum { NUMBER_TEXT_SIZE = 32 };

/* True if the whole text, blanks apart, is one number. "inf" and "nan" are numbers. */
bool number_parse(const char *text, double *value);

/* Writes short text that parses back to the same value, and returns it. */
char *number_format(double value, char text[NUMBER_TEXT_SIZE]);

/* Whether both texts are numbers, and the same one. */
bool number_texts_equal(const char *a, const char *b);

#endif
