/* The one place where files that people type are decoded. */
#ifndef SECANT_SUPPORT_TEXT_H
#define SECANT_SUPPORT_TEXT_H

#include <secant/types.h>

/* Reads UTF-8, UTF-16 or UTF-32 (with or without a byte-order mark) or Latin-1, with any line ends.
 * Returns UTF-8 with LF line ends and a final NUL, which the caller frees; NULL on failure, with a
 * message that names the file. `length` may be NULL. */
char *text_read(const char *path, size_t *length, secant_error *error);

/* Its two halves. The second frees or returns what the first gave; its message names no file. */
char *bytes_read(const char *path, size_t *size, secant_error *error);
char *text_decode(char *bytes, size_t size, size_t *length, secant_error *error);

#endif
