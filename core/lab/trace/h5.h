/* Attributes, text and errors in HDF5. */
#ifndef SECANT_TRACE_H5_H
#define SECANT_TRACE_H5_H

#include <secant/types.h>

#include <hdf5.h>

/* Call before any other use of HDF5: it neither prints errors nor cleans up at exit, where it
 * would crash on a file that it had failed to close. */
void h5_start(void);

bool h5_write_attribute(hid_t object, const char *name, hid_t type, const void *value);
bool h5_read_attribute(hid_t object, const char *name, hid_t type, void *value);

bool h5_write_text(hid_t object, const char *name, const char *text);

/* NULL if there is no such text. The caller frees it. */
char *h5_read_text(hid_t object, const char *name);

/* The type of UTF-8 text in `size` bytes, or H5T_VARIABLE. The caller closes it. */
hid_t h5_text_type(size_t size);

/* Reports the failure of an HDF5 call, whose cause is in errno. */
secant_code h5_failure(secant_error *error);

#endif
