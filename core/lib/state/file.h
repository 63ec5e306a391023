/* The file of a saved state or stepper. */
#ifndef SECANT_STATE_FILE_H
#define SECANT_STATE_FILE_H

#include <secant/types.h>

/* The caller frees the bytes. Returns NULL on failure. */
char *state_file_read(const char *path, size_t *count, secant_error *error);

/* Replaces the file only once the new one is whole. */
secant_code state_file_write(const void *bytes, size_t count, const char *path,
                             secant_error *error);

#endif
