#include "sweep/progress.h"

#include "support/clock.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { BAR_WIDTH = 30, NAMED_FAILURES = 20, TEXT_SIZE = 128 };

progress progress_start(size_t total) {
    const status_line line = status_line_open();
    return (progress){.total = total,
                      .begun = clock_seconds(),
                      .next = line.terminal ? 0 : status_line_next(&line, 0),
                      .line = line};
}

static char *format_time(double seconds, char text[TEXT_SIZE]) {
    const long whole = lround(seconds);
    if (seconds < 60) {
        snprintf(text, TEXT_SIZE, "%.*f s", seconds < 10 ? 1 : 0, seconds);
    } else if (whole < 3600) {
        snprintf(text, TEXT_SIZE, "%ld min %02ld s", whole / 60, whole % 60);
    } else {
        snprintf(text, TEXT_SIZE, "%ld h %02ld min", whole / 3600, whole / 60 % 60);
    }
    return text;
}

static void draw_bar(progress *self, const char *words) {
    const int room = status_line_width() - (int)strlen(words) - 3;
    const size_t width = room < 0 ? 0 : room > BAR_WIDTH ? BAR_WIDTH : (size_t)room;
    char bar[BAR_WIDTH + 1] = "";
    for (size_t i = 0; i < width; i++) {
        bar[i] = (i + 1) * self->total <= self->done * width ? '#' : '-';
    }
    char text[3 * TEXT_SIZE];
    snprintf(text, sizeof text, "[%s] %s", bar, words);
    status_line_show(&self->line, text);
}

void progress_tick(progress *self) {
    const double elapsed = clock_seconds() - self->begun;
    if (elapsed < self->next) {
        return;
    }
    self->next = status_line_next(&self->line, elapsed);
    char left[TEXT_SIZE] = "unknown time";
    if (self->done > 0) {
        format_time(elapsed * (double)(self->total - self->done) / (double)self->done, left);
    }
    char words[2 * TEXT_SIZE];
    snprintf(words, sizeof words, "%zu/%zu runs, %s left", self->done, self->total, left);
    if (self->line.terminal) {
        draw_bar(self, words);
    } else {
        status_line_show(&self->line, words);
    }
}

void progress_failure(progress *self, const char *run, const secant_result *result) {
    if (++self->failed <= NAMED_FAILURES) {
        status_line_erase(&self->line);
        fprintf(stderr, "%s: %s: %s\n", run, secant_status_name(result->status), result->message);
    }
}

void progress_end(progress *self) {
    status_line_erase(&self->line);
    char time[TEXT_SIZE];
    fprintf(stderr, "%zu/%zu runs made in %s", self->done, self->total,
            format_time(clock_seconds() - self->begun, time));
    if (self->failed > 0) {
        fprintf(stderr, "; %zu timed out, crashed or met an error", self->failed);
    }
    fputc('\n', stderr);
}
