/* How a child process ended, from its status of waitpid. */
#ifndef SECANT_SUPPORT_DEATH_H
#define SECANT_SUPPORT_DEATH_H

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

enum { DEATH_TEXT_SIZE = 128 };

/* Of those signals of POSIX that end a process. */
static inline const char *death_signal_name(int number) {
    static const char *const names[] = {
        [SIGABRT] = "SIGABRT", [SIGALRM] = "SIGALRM", [SIGBUS] = "SIGBUS",
        [SIGFPE] = "SIGFPE",   [SIGHUP] = "SIGHUP",   [SIGILL] = "SIGILL",
        [SIGINT] = "SIGINT",   [SIGKILL] = "SIGKILL", [SIGPIPE] = "SIGPIPE",
        [SIGPROF] = "SIGPROF", [SIGQUIT] = "SIGQUIT", [SIGSEGV] = "SIGSEGV",
        [SIGSYS] = "SIGSYS",   [SIGTERM] = "SIGTERM", [SIGTRAP] = "SIGTRAP",
        [SIGUSR1] = "SIGUSR1", [SIGUSR2] = "SIGUSR2", [SIGVTALRM] = "SIGVTALRM",
        [SIGXCPU] = "SIGXCPU", [SIGXFSZ] = "SIGXFSZ"};
    return (size_t)number < sizeof names / sizeof *names ? names[number] : NULL;
}

static inline char *death_describe(int status, char text[DEATH_TEXT_SIZE]) {
    if (!WIFSIGNALED(status)) {
        snprintf(text, DEATH_TEXT_SIZE, "called exit(%d)", WEXITSTATUS(status));
        return text;
    }
    const int number = WTERMSIG(status);
    const char *name = death_signal_name(number);
    snprintf(text, DEATH_TEXT_SIZE, "killed by signal %d (%s%s%s)", number, name ? name : "",
             name ? ", " : "",
             number == SIGKILL ? "perhaps for lack of memory" : strsignal(number));
    return text;
}

#endif
