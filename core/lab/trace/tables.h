/* The tables and the kept iterations of a results file. */
#ifndef SECANT_TRACE_TABLES_H
#define SECANT_TRACE_TABLES_H

#include "trace/h5.h"
#include "trace/results.h"

secant_code runs_table_write(hid_t file, const results_source *source, secant_error *error);

bool trace_table_write(hid_t group, const char *id, const trace_view *trace);

/* Replays a stored trace into an empty recorder. */
bool trace_table_read(hid_t group, const char *id, trace_recorder *recorder);

/* The inputs that are stored with a trace; "" if there are none. The caller frees them. */
char *trace_table_inputs(hid_t group, const char *id);

/* Writes those of the trace's snapshots that its `keeping` names. */
bool kept_group_write(hid_t file, const char *id, const trace_view *trace);

/* Gives a recorder the stored snapshots, if there are any. */
bool kept_group_read(hid_t file, const char *id, trace_recorder *recorder);

/* The `keeping` that they were written with; "" if there is none. The caller frees it. */
char *kept_group_request(hid_t file, const char *id);

#endif
