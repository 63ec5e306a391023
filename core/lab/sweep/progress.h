/* Progress on stderr: a bar on a terminal, and plain lines elsewhere. */
#ifndef SECANT_SWEEP_PROGRESS_H
#define SECANT_SWEEP_PROGRESS_H

#include "program/status_line.h"

#include <secant/secant.h>

typedef struct {
    size_t total, done, failed;
    double begun, next;
    status_line line;
} progress;

progress progress_start(size_t total);

/* Call often: it draws only now and then. */
void progress_tick(progress *self);

/* Counts a run that hung, crashed or met an error, and names the first few. */
void progress_failure(progress *self, const char *run, const secant_result *result);

void progress_end(progress *self);

#endif
