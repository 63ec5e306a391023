/* The progress of one run, on stderr. */
#ifndef SECANT_SINGLE_PROGRESS_H
#define SECANT_SINGLE_PROGRESS_H

#include "program/status_line.h"

#include <secant/secant.h>

typedef struct {
    status_line line;
    double interval, begun, next;
} run_progress;

/* `interval` is the seconds between lines, and may be infinite. With NaN, a short run shows
 * nothing, and a long one goes at the status line's own pace. */
run_progress run_progress_start(double interval, double now);

/* Call it for each row: it shows one only now and then. */
void run_progress_observe(run_progress *self, const secant_iteration *row, double now);

#endif
