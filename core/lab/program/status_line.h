/* News of long work, on stderr: one line that is rewritten on a terminal, and whole lines
 * elsewhere. Times are seconds since the work began. */
#ifndef SECANT_PROGRAM_STATUS_LINE_H
#define SECANT_PROGRAM_STATUS_LINE_H

#include <stdbool.h>

typedef struct {
    bool terminal, is_drawn;
} status_line;

status_line status_line_open(void);

/* When a line should follow one that was shown at that time. */
double status_line_next(const status_line *self, double shown);

/* The characters that fit the terminal. */
int status_line_width(void);

void status_line_show(status_line *self, const char *text);

/* Call it before other output. */
void status_line_erase(status_line *self);

#endif
