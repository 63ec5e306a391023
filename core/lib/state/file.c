/* A state in a file. */
#include "state/state.h"
#include "support/error.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static secant_code require_regular(const char *path, secant_error *error) {
    struct stat facts;
    return stat(path, &facts) == 0 && !S_ISREG(facts.st_mode)
               ? error_set(error, SECANT_BAD_INPUT, "%s is not a regular file", path)
               : SECANT_OK;
}

secant_state *secant_state_read(const char *path, secant_error *error) {
    if (require_regular(path, error)) {
        return NULL;
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        error_set(error, SECANT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    struct stat facts;
    const size_t size = fstat(fileno(file), &facts) == 0 ? (size_t)facts.st_size : 0;
    char *bytes = malloc(size + 1);
    const size_t count = bytes ? fread(bytes, 1, size, file) : 0;
    fclose(file);
    secant_state *state = state_adopt(bytes, count, error);
    if (!state) {
        error_prefix(error, "%s: ", path);
    }
    return state;
}

static bool write_whole(const secant_state *state, const char *path) {
    FILE *file = fopen(path, "wbe");
    if (!file) {
        return false;
    }
    const bool written = fwrite(state->bytes, 1, state->byte_count, file) == state->byte_count &&
                         fflush(file) == 0 && fsync(fileno(file)) == 0;
    return fclose(file) == 0 && written;
}

secant_code secant_state_write(const secant_state *state, const char *path, secant_error *error) {
    if (!state) {
        return error_set(error, SECANT_BAD_INPUT, "there is no state to write to %s", path);
    }
    if (require_regular(path, error)) {
        return SECANT_BAD_INPUT;
    }
    char partial[PATH_MAX + 32];
    snprintf(partial, sizeof partial, "%s.%d.partial", path, gettid());
    if (write_whole(state, partial) && rename(partial, path) == 0) {
        return SECANT_OK;
    }
    error_set(error, SECANT_FAILED, "cannot write %s: %s", path, strerror(errno));
    unlink(partial);
    return SECANT_FAILED;
}
