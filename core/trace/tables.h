/* The two kinds of table in a results file. */
#ifndef SECANT_TRACE_TABLES_H
#define SECANT_TRACE_TABLES_H

#include "trace/results.h"

#include <hdf5.h>

secant_code runs_table_write(hid_t file, const results_source *source, secant_error *error);

bool trace_table_write(hid_t group, const char *id, const trace_view *trace);

/* Replays a stored trace into an empty recorder. */
bool trace_table_read(hid_t group, const char *id, trace_recorder *recorder);

/* The inputs that are stored with a trace; "" if there are none. The caller frees them. */
char *trace_table_inputs(hid_t group, const char *id);

bool results_write_attribute(hid_t object, const char *name, hid_t type, const void *value);
bool results_read_attribute(hid_t object, const char *name, hid_t type, void *value);

/* NULL if there is no such text. The caller frees it. */
char *results_read_text(hid_t object, const char *name);

/* The type of UTF-8 text in `size` bytes, or H5T_VARIABLE. The caller closes it. */
hid_t results_text_type(size_t size);

/* Reports the failure of an HDF5 call, whose cause is in errno. */
secant_code results_failure(secant_error *error);

#endif
