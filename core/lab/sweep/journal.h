/* A file of finished runs that only ever grows. Each entry carries checksums, so that a reader
 * takes every whole entry and stops at one that a crash cut short. */
#ifndef SECANT_SWEEP_JOURNAL_H
#define SECANT_SWEEP_JOURNAL_H

#include "trace/record.h"
#include "trace/recorder.h"

#include <sys/types.h>

/* What a run leaves, its trace apart. */
typedef struct {
    secant_result result;
    double true_f; /* a journal takes it from the trace, so it is set only in what is read */
    bool own_preconditioner; /* it used its problem's */
    int64_t n;
    run_limits limits;
    digest start;             /* 0 if it never got that far */
    char family[FAMILY_SIZE]; /* the problem's own; usually empty */
} run_outcome;

typedef struct {
    digest id;        /* as planned */
    int64_t finished; /* microseconds since 1970; of two entries for one run, the later counts */
    run_outcome outcome;
    const char *inputs, *keeping;
    bool has_point;
} journal_entry;

/* Where journal_read puts what it has read, until its next call. */
typedef struct {
    GString *inputs, *trace; /* the first holds `keeping` too */
} journal_buffers;

/* False, with errno set, on failure; then part of the entry may have been written. */
bool journal_append(int file, const journal_entry *entry, const trace_view *trace);

/* Reads the entry at `offset`, and returns the offset of the next; 0 if there is no whole entry.
 * With a `trace`, reads and checks that too. */
off_t journal_read(int file, off_t offset, journal_entry *entry, trace_view *trace,
                   const journal_buffers *buffers);

#endif
