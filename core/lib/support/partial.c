#include "support/partial.h"

#include "support/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Linux gives no thread a number from PAST_THREADS on. */
enum { PAST_THREADS = 1 << 22, MOST_TRIES = 100, MOST_DIGITS = 9 };

static bool has_name(int file, int folder, const char *name) {
    struct stat opened;
    struct stat named;
    return fstat(file, &opened) == 0 && fstatat(folder, name, &named, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISREG(named.st_mode) && opened.st_ino == named.st_ino;
}

/* The NUMBER of "BASE.NUMBER.partial", or 0 for any other name. */
static pid_t writer_of(const char *name, const char *base) {
    const size_t length = strlen(base);
    if (strncmp(name, base, length) != 0 || name[length] != '.') {
        return 0;
    }
    const char *number = name + length + 1;
    const size_t digits = strspn(number, "0123456789");
    const bool fits = digits <= MOST_DIGITS && strcmp(number + digits, ".partial") == 0;
    return fits ? (pid_t)strtol(number, NULL, 10) : 0;
}

/* Older releases take no lock, so a free lock alone does not show that a writer has died. Nor does
 * it where threads share their process's number and locks. */
static bool is_other_thread(pid_t number) {
    const pid_t own = system_thread_number();
    if (!own && number % PAST_THREADS == getpid()) {
        return true;
    }
    return number != own && (kill(number, 0) == 0 || errno == EPERM);
}

static void remove_unless_locked(int folder, const char *name) {
    const int file = openat(folder, name, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        return;
    }
    if (system_lock(file) && has_name(file, folder, name)) {
        unlinkat(folder, name, 0);
    }
    close(file);
}

static void remove_abandoned(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    char folder[PARTIAL_NAME_SIZE];
    snprintf(folder, sizeof folder, "%.*s.", (int)(base - path), path);
    DIR *listing = opendir(folder);
    if (!listing) {
        return;
    }
    for (const struct dirent *each = NULL; (each = readdir(listing));) {
        const pid_t writer = writer_of(each->d_name, base);
        if (writer > 0 && !is_other_thread(writer)) {
            remove_unless_locked(dirfd(listing), each->d_name);
        }
    }
    closedir(listing);
}

/* Another machine may take a new file for abandoned before it is locked. A file system that has no
 * locks is no obstacle, since nothing is removed there. */
static bool claim(int file, const char *name) {
    return (system_lock(file) || (errno != EAGAIN && errno != EACCES)) &&
           has_name(file, AT_FDCWD, name);
}

int partial_open(const char *path, char name[PARTIAL_NAME_SIZE]) {
    remove_abandoned(path);
    const pid_t thread = system_thread_number();
    const pid_t writer = thread ? thread : getpid();
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        snprintf(name, PARTIAL_NAME_SIZE, "%s.%d.partial", path, writer + tries * PAST_THREADS);
        const int file = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file < 0 ? errno != EEXIST : claim(file, name)) {
            return file;
        }
        if (file >= 0) {
            close(file);
        }
    }
    errno = EEXIST;
    return -1;
}

void partial_close(int file, const char *name) {
    if (has_name(file, AT_FDCWD, name)) {
        unlink(name);
    }
    close(file);
}
