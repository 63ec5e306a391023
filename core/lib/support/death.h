/* How a child process ended, from its status of waitpid. */
#ifndef SECANT_SUPPORT_DEATH_H
#define SECANT_SUPPORT_DEATH_H

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

enum { DEATH_TEXT_SIZE = 128 };

static inline char *death_describe(int status, char text[DEATH_TEXT_SIZE]) {
    if (!WIFSIGNALED(status)) {
        snprintf(text, DEATH_TEXT_SIZE, "called exit(%d)", WEXITSTATUS(status));
        return text;
    }
    const int number = WTERMSIG(status);
    const char *name = sigabbrev_np(number);
    snprintf(text, DEATH_TEXT_SIZE, "killed by signal %d (SIG%s, %s)", number, name ? name : "",
             number == SIGKILL ? "perhaps for lack of memory" : strsignal(number));
    return text;
}

#endif
