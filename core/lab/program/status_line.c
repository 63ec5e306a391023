#include "program/status_line.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

status_line status_line_open(void) {
    const char *kind = getenv("TERM");
    return (status_line){.terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0)};
}

/* Whole lines come ever more rarely, so that the log of a night stays short. */
double status_line_next(const status_line *self, double shown) {
    return shown + (self->terminal ? 0.1 : fmin(fmax(2, shown / 5), 600));
}

/* A line that reached the last column could wrap, and then not be rewritten. */
int status_line_width(void) {
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    return (window.ws_col ? window.ws_col : 80) - 1;
}

void status_line_show(status_line *self, const char *text) {
    if (self->terminal) {
        fprintf(stderr, "\r%.*s\033[K", status_line_width(), text);
        self->is_drawn = true;
    } else {
        fprintf(stderr, "%s\n", text);
    }
}

void status_line_erase(status_line *self) {
    if (self->is_drawn) {
        fputs("\r\033[K", stderr);
        self->is_drawn = false;
    }
}
