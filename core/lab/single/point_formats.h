/* The forms of a point file. Readers append to an array of doubles; `name` starts their messages.
 */
#ifndef SECANT_SINGLE_POINT_FORMATS_H
#define SECANT_SINGLE_POINT_FORMATS_H

#include <secant/types.h>

#include <glib.h>

/* Gives the last line that it took for a header, or 0. */
secant_code point_from_text(const char *name, const char *text, GArray *numbers,
                            size_t *header_line, secant_error *error);

bool npy_has_magic(const char *bytes, size_t size);
secant_code npy_parse(const char *name, const char *bytes, size_t size, GArray *numbers,
                      secant_error *error);

/* The whole file of a vector. */
GString *npy_format(size_t n, const double *x);

#endif
