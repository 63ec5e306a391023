/* The memory of the processes that work for a run's plugins, such as a Python interpreter. */
#ifndef SECANT_TRACE_HELPERS_H
#define SECANT_TRACE_HELPERS_H

#include <secant/plugin.h>

enum { HELPER_KINDS = SECANT_PRECONDITIONER + 1 };

/* By the plugin's kind. A worker writes it, and its supervisor reads it. */
typedef struct {
    _Atomic int processes[HELPER_KINDS];     /* 0 if there is none now */
    _Atomic double peak_bytes[HELPER_KINDS]; /* of the last that was let go */
} helper_usage;

void helpers_note(helper_usage *helpers, secant_kind kind, int process);

/* The sum of their peaks of resident memory. */
double helpers_bytes(const helper_usage *helpers);

#endif
