/* The last iterates that a results file keeps, as /points/<id>. */
#ifndef SECANT_RESULTS_POINT_H
#define SECANT_RESULTS_POINT_H

#include <hdf5.h>
#include <secant/types.h>

bool stored_point_exists(hid_t file, const char *id);

/* NULL if it is missing or damaged. The caller frees it. */
double *stored_point_read(hid_t file, const char *id, size_t *count);

#endif
