#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "registry/shared_object.h"

#include "support/names.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define EXTENSIONS "so|dylib"
#else
#define EXTENSIONS "so"
#endif

#if defined(RTLD_NODELETE) && defined(RTLD_NOLOAD)
enum { STAY_MAPPED = RTLD_NODELETE, ONLY_IF_MAPPED = RTLD_NOLOAD };
#else
enum { STAY_MAPPED = 0, ONLY_IF_MAPPED = 0 };
#endif

#ifdef __linux__
#include <link.h>

/* The loader maps each segment without asking whether the file reaches its end. */
static bool is_cut_off(int file, size_t size) {
    ElfW(Ehdr) header;
    if (pread(file, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_phentsize != sizeof(ElfW(Phdr))) {
        return false;
    }
    for (size_t i = 0; i < header.e_phnum; i++) {
        ElfW(Phdr) segment;
        const off_t offset = (off_t)(header.e_phoff + i * sizeof segment);
        if (pread(file, &segment, sizeof segment, offset) != sizeof segment ||
            (segment.p_type == PT_LOAD && segment.p_offset + segment.p_filesz > size)) {
            return true;
        }
    }
    return false;
}
#else
static bool is_cut_off(int file, size_t size) {
    (void)file, (void)size;
    return false;
}
#endif

/* What would make dlopen crash or wait for ever, or else NULL. */
static const char *flaw_of(const char *path) {
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        return NULL;
    }
    struct stat facts;
    const char *flaw = NULL;
    if (fstat(file, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        flaw = "it is not a regular file";
    } else if (is_cut_off(file, (size_t)facts.st_size)) {
        flaw = "the file is cut off";
    }
    close(file);
    return flaw;
}

bool shared_object_is_named(const char *path) { return name_has_extension(path, EXTENSIONS); }

const char *shared_object_holding(const void *address) {
    Dl_info place;
    return dladdr(address, &place) ? place.dli_fname : NULL;
}

/* One that stays is examined only once. */
void *shared_object_open(const char *path, bool stays, const char **failure) {
    const int flags = RTLD_NOW | RTLD_LOCAL | (stays ? STAY_MAPPED : 0);
    void *handle = stays ? dlopen(path, flags | ONLY_IF_MAPPED) : NULL;
    *failure = handle ? NULL : flaw_of(path);
    if (!handle && !*failure) {
        handle = dlopen(path, flags);
        *failure = handle ? NULL : dlerror();
    }
    return handle;
}
