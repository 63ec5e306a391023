/* Partial files where a process's threads share one number and one set of locks. */
#include "support/partial.h"
#include "support/system.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[] = "/tmp/secant-posix-XXXXXX";

static void set_up(void) {
    cr_assert_eq(system_thread_number(), 0, "this is the way for Linux");
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static void tear_down(void) { rmdir(folder); }

TestSuite(posix, .init = set_up, .fini = tear_down);

static bool exists(const char *name) { return access(name, F_OK) == 0; }

/* Begins a save in another process, which then ends it or dies. */
static void save_in_a_child(bool dies) {
    const pid_t child = fork();
    if (child == 0) {
        char name[PARTIAL_NAME_SIZE];
        const int file = partial_open("s", name);
        if (!dies) {
            partial_close(file, name);
        }
        _exit(file < 0);
    }
    int status = 1;
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
}

Test(posix, saves_in_progress_are_left_alone_by_their_process_and_by_others) {
    enum { SAVES = 3 };
    char names[SAVES][PARTIAL_NAME_SIZE];
    int files[SAVES];
    for (size_t i = 0; i < SAVES; i++) {
        files[i] = partial_open("s", names[i]);
        cr_assert_geq(files[i], 0);
    }
    save_in_a_child(false);
    for (size_t i = 0; i < SAVES; i++) {
        cr_expect(exists(names[i]), "%s", names[i]);
        partial_close(files[i], names[i]);
        cr_expect_not(exists(names[i]), "%s", names[i]);
    }
}

Test(posix, a_dead_writers_file_is_cleared) {
    save_in_a_child(true);
    cr_assert_neq(rmdir(folder), 0, "it left nothing");
    save_in_a_child(false);
    cr_assert_eq(rmdir(folder), 0, "something is left");
}
