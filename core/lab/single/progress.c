#include "single/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { SHORT_RUN_SECONDS = 3, WIDE_COLUMNS = 99, TEXT_SIZE = 160 };

run_progress run_progress_start(double interval, double now) {
    return (run_progress){.line = status_line_open(),
                          .interval = interval,
                          .begun = now,
                          .next = isnan(interval) ? SHORT_RUN_SECONDS : interval};
}

/* A narrow terminal gets fewer words, so that it does not cut off the time. */
static void show(status_line *line, const secant_iteration *row, double seconds) {
    char text[TEXT_SIZE];
    if (line->terminal && status_line_width() < WIDE_COLUMNS) {
        snprintf(text, sizeof text,
                 "iteration %" PRId64 ": f = %.9g, |g| = %.3g, %" PRId64 " evaluations, %.0f s",
                 row->iteration, row->f, row->gnorm, row->evaluations, seconds);
    } else {
        snprintf(text, sizeof text,
                 "iteration %" PRId64 ": f = %.9g, gradient norm %.3g, after %" PRId64
                 " evaluations and %.1f s",
                 row->iteration, row->f, row->gnorm, row->evaluations, seconds);
    }
    status_line_show(line, text);
}

/* The time is not the row's, which stands still while `diagnose` works. */
void run_progress_observe(run_progress *self, const secant_iteration *row, double now) {
    const double seconds = now - self->begun;
    if (seconds >= self->next) {
        self->next = isnan(self->interval) ? status_line_next(&self->line, seconds)
                                           : seconds + self->interval;
        show(&self->line, row, seconds);
    }
}
