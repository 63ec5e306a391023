/* Replacing a file so that a crash at any moment leaves either the old one or the new. */
#ifndef SECANT_TRACE_REPLACE_H
#define SECANT_TRACE_REPLACE_H

#include <secant/types.h>

typedef secant_code (*file_writer)(const char *path, const void *content, secant_error *error);

/* `writer` fills a file of support/partial.h, which is synced and renamed. */
secant_code replace_file(const char *path, file_writer writer, const void *content,
                         secant_error *error);

secant_code replace_with_bytes(const char *path, const char *bytes, size_t size,
                               secant_error *error);
secant_code replace_with_text(const char *path, const char *text, secant_error *error);

/* Makes the name of a new file durable, where the file system can. */
void sync_folder_of(const char *path);

#endif
