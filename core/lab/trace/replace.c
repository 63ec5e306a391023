#include "trace/replace.h"

#include "support/error.h"
#include "support/partial.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

static secant_code system_failure(secant_error *error) {
    return error_set(error, SECANT_FAILED, "%s", strerror(errno));
}

void sync_folder_of(const char *path) {
    char *name = g_path_get_dirname(path);
    const int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    g_free(name);
}

secant_code replace_file(const char *path, file_writer writer, const void *content,
                         secant_error *error) {
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode)) {
        return error_set(error, SECANT_BAD_INPUT, "%s: cannot write it: not a regular file", path);
    }
    char partial[PARTIAL_NAME_SIZE];
    const int file = partial_open(path, partial);
    secant_code code = file < 0 ? system_failure(error) : writer(partial, content, error);
    if (!code && (fsync(file) != 0 || rename(partial, path) != 0)) {
        code = system_failure(error);
    }
    if (file >= 0) {
        partial_close(file, partial);
    }
    if (code) {
        error_prefix(error, "%s: cannot write it: ", path);
    } else {
        sync_folder_of(path);
    }
    return code;
}

static secant_code write_bytes(const char *path, const void *content, secant_error *error) {
    const struct iovec *bytes = content;
    FILE *file = fopen(path, "we");
    if (!file) {
        return system_failure(error);
    }
    const bool written = fwrite(bytes->iov_base, 1, bytes->iov_len, file) == bytes->iov_len;
    return fclose(file) == 0 && written ? SECANT_OK : system_failure(error);
}

secant_code replace_with_bytes(const char *path, const char *bytes, size_t size,
                               secant_error *error) {
    return replace_file(path, write_bytes, &(struct iovec){(void *)bytes, size}, error);
}

secant_code replace_with_text(const char *path, const char *text, secant_error *error) {
    return replace_with_bytes(path, text, strlen(text), error);
}
