/* Runs each test in a process of its own. An argument, such as 'bounds/a*', chooses the tests. */
#include <criterion/criterion.h>

#include <fnmatch.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* A test's exit statuses. None is 0, so that a test which calls exit(0) has not passed. */
enum { PASSED = 70, FAILED, SKIPPED };
enum { EMULATOR_SLOWDOWN = 30 };

static runner_entry *entries, **entries_end = &entries;
static atomic_bool has_failed;

void runner_add(runner_entry *entry) {
    *entries_end = entry;
    entries_end = &entry->next;
}

static void print_line(const char *format, va_list arguments) {
    vprintf(format, arguments);
    putchar('\n');
}

void runner_log(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

void runner_fail(const char *file, int line, const char *format, ...) {
    has_failed = true;
    printf("%s:%d: a check failed:", file, line);
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

void runner_abort(void) { _exit(FAILED); }

void runner_skip(const char *reason) {
    puts(reason);
    _exit(has_failed ? FAILED : SKIPPED);
}

static runner_entry suite_of(const runner_entry *test) {
    for (const runner_entry *each = entries; each; each = each->next) {
        if (!each->body && strcmp(each->suite, test->suite) == 0) {
            return *each;
        }
    }
    return (runner_entry){0};
}

static _Noreturn void run_here(const runner_entry *test) {
    const runner_entry suite = suite_of(test);
    alarm(EMULATOR_SLOWDOWN * (test->timeout ? test->timeout : suite.timeout));
    void (*const steps[])(void) = {suite.init, test->init, test->body, test->fini, suite.fini};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        if (steps[i]) {
            steps[i]();
        }
    }
    _exit(has_failed ? FAILED : PASSED);
}

static int run_apart(const runner_entry *test) {
    const pid_t child = fork();
    if (child == 0) {
        run_here(test);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child) {
        perror("cannot run the test");
        return FAILED;
    }
    if (WIFSIGNALED(status)) {
        puts(strsignal(WTERMSIG(status)));
        return FAILED;
    }
    const int outcome = WEXITSTATUS(status);
    return outcome == PASSED || outcome == SKIPPED ? outcome : FAILED;
}

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    int passed = 0, failed = 0, skipped = 0;
    for (const runner_entry *test = entries; test; test = test->next) {
        char name[256];
        snprintf(name, sizeof name, "%s/%s", test->suite, test->body ? test->name : "");
        if (!test->body || (argc > 1 && fnmatch(argv[1], name, 0) != 0)) {
            continue;
        }
        const int outcome = run_apart(test);
        passed += outcome == PASSED;
        failed += outcome == FAILED;
        skipped += outcome == SKIPPED;
        printf("%s %s\n",
               outcome == PASSED   ? "ok"
               : outcome == FAILED ? "FAILED"
                                   : "skipped",
               name);
    }
    printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
    return failed > 0 || passed + skipped == 0;
}
