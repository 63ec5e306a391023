/* Gathers a run's inputs, as its plugins open them. A registry has one watch at a time. */
#ifndef SECANT_TRACE_WATCH_H
#define SECANT_TRACE_WATCH_H

#include "trace/helpers.h"
#include "trace/inputs.h"
#include "trace/recorder.h"

typedef struct input_watch input_watch;

/* Keeps the recorder's inputs up to date, so that they outlast a crash. It may be NULL, as may
 * `helpers`. */
input_watch *watch_open(secant_registry *registry, identity *known, trace_recorder *recorder,
                        helper_usage *helpers);
void watch_close(input_watch *watch);

/* Leaves out a file, such as one that is in the planned id already. */
void watch_ignore(input_watch *watch, const char *path);

/* Valid until the next file is opened. */
const char *watch_inputs(const input_watch *watch);

#endif
