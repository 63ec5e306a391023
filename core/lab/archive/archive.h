/* `secant archive`: a folder from which anyone can make the runs of a sweep again. */
#ifndef SECANT_ARCHIVE_ARCHIVE_H
#define SECANT_ARCHIVE_ARCHIVE_H

#include <secant/types.h>

/* `out` must be new or empty. A data file of more than `most_bytes` is left out. Says on stderr
 * what it could not pack. */
secant_code archive_make(const char *results, const char *out, double most_bytes,
                         secant_error *error);

#endif
