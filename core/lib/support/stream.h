#ifndef SECANT_SUPPORT_STREAM_H
#define SECANT_SUPPORT_STREAM_H

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* Opens a file to read, which no child process inherits. Returns NULL with errno set. */
static inline FILE *stream_open(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    FILE *stream = file < 0 ? NULL : fdopen(file, "rb");
    if (file >= 0 && !stream) {
        close(file);
    }
    return stream;
}

#endif
