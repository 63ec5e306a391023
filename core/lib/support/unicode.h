/* From Unicode's encodings to UTF-8. iconv would do, but on macOS it is a library of its own, and
 * systems differ in what it does with a byte that is not valid. */
#ifndef SECANT_SUPPORT_UNICODE_H
#define SECANT_SUPPORT_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t unit; /* in bytes: 1 for UTF-8, 2 for UTF-16, 4 for UTF-32 */
    bool is_big_endian;
} unicode_encoding;

/* `text` has room for 2·size bytes. In UTF-8, a byte that is not valid is read as Latin-1, so a
 * file may mix the two. In the others, what is not valid or is cut off gives false. */
bool unicode_to_utf8(unicode_encoding encoding, const char *bytes, size_t size, char *text,
                     size_t *length);

#endif
