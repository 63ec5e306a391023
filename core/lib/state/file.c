#include "state/file.h"

#include "state/state.h"
#include "support/error.h"
#include "support/packing.h"
#include "support/partial.h"
#include "support/stream.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_WRITTEN = 1 << 30 }; /* at once: macOS refuses 2 GiB */

static secant_code require_regular(const char *path, secant_error *error) {
    struct stat facts;
    return stat(path, &facts) == 0 && !S_ISREG(facts.st_mode)
               ? error_set(error, SECANT_BAD_INPUT, "%s is not a regular file", path)
               : SECANT_OK;
}

char *state_file_read(const char *path, size_t *count, secant_error *error) {
    if (require_regular(path, error)) {
        return NULL;
    }
    const char *packing = packing_of_file(path);
    if (packing) {
        error_set(error, SECANT_BAD_INPUT, "%s: %s", path, packing);
        return NULL;
    }
    FILE *file = stream_open(path);
    if (!file) {
        error_set(error, SECANT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    struct stat facts;
    const size_t size = fstat(fileno(file), &facts) == 0 ? (size_t)facts.st_size : 0;
    char *bytes = malloc(size + 1);
    *count = bytes ? fread(bytes, 1, size, file) : 0;
    fclose(file);
    if (!bytes) {
        error_set(error, SECANT_NO_MEMORY, "%s: out of memory", path);
    }
    return bytes;
}

secant_state *secant_state_read(const char *path, secant_error *error) {
    size_t count = 0;
    char *bytes = state_file_read(path, &count, error);
    secant_state *state = bytes ? state_adopt(bytes, count, error) : NULL;
    if (bytes && !state) {
        error_prefix(error, "%s: ", path);
    }
    return state;
}

static bool write_whole(const char *bytes, size_t total, int file) {
    for (size_t done = 0; done < total;) {
        const size_t left = total - done;
        const ssize_t count = write(file, bytes + done, left < MOST_WRITTEN ? left : MOST_WRITTEN);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return fsync(file) == 0;
}

/* To write past the limit would end the caller's process, by SIGXFSZ. */
static secant_code require_room(size_t count, const char *path, secant_error *error) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && count > limit.rlim_cur
               ? error_set(error, SECANT_FAILED,
                           "cannot write %s: the state takes %zu bytes, and the file size limit "
                           "(ulimit -f) is %zu",
                           path, count, (size_t)limit.rlim_cur)
               : SECANT_OK;
}

secant_code state_file_write(const void *bytes, size_t count, const char *path,
                             secant_error *error) {
    if (require_regular(path, error)) {
        return SECANT_BAD_INPUT;
    }
    if (require_room(count, path, error)) {
        return SECANT_FAILED;
    }
    char partial[PARTIAL_NAME_SIZE];
    const int file = partial_open(path, partial);
    secant_code code = SECANT_OK;
    if (file < 0 || !write_whole(bytes, count, file) || rename(partial, path) != 0) {
        code = error_set(error, SECANT_FAILED, "cannot write %s: %s", path, strerror(errno));
    }
    if (file >= 0) {
        partial_close(file, partial);
    }
    return code;
}

secant_code secant_state_write(const secant_state *state, const char *path, secant_error *error) {
    return state ? state_file_write(state->bytes, state->byte_count, path, error)
                 : error_set(error, SECANT_BAD_INPUT, "there is no state to write to %s", path);
}
