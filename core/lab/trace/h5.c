#include "trace/h5.h"

#include "support/error.h"

#include <errno.h>
#include <glib.h>
#include <string.h>

void h5_start(void) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

hid_t h5_text_type(size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

secant_code h5_failure(secant_error *error) {
    return error_set(error, SECANT_FAILED, "%s", errno ? strerror(errno) : "HDF5 failed");
}

bool h5_write_attribute(hid_t object, const char *name, hid_t type, const void *value) {
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, type, value) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

bool h5_read_attribute(hid_t object, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    const bool found =
        H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return found;
}

bool h5_write_text(hid_t object, const char *name, const char *text) {
    const hid_t type = h5_text_type(H5T_VARIABLE);
    const bool written = h5_write_attribute(object, name, type, (const void *)&text);
    H5Tclose(type);
    return written;
}

char *h5_read_text(hid_t object, const char *name) {
    const hid_t type = h5_text_type(H5T_VARIABLE);
    char *stored = NULL;
    const bool found =
        H5Aexists(object, name) > 0 && h5_read_attribute(object, name, type, &stored);
    char *text = found ? g_strdup(stored) : NULL;
    H5free_memory(stored);
    H5Tclose(type);
    return text;
}
