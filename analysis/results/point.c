#include "analysis/results/point.h"

#include <glib.h>

bool stored_point_exists(hid_t file, const char *id) {
    g_autofree char *path = g_strconcat("points/", id, NULL);
    return H5Lexists(file, "points", H5P_DEFAULT) > 0 && H5Lexists(file, path, H5P_DEFAULT) > 0;
}

double *stored_point_read(hid_t file, const char *id, size_t *count) {
    g_autofree char *path = g_strconcat("points/", id, NULL);
    const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    const hssize_t length = H5Sget_simple_extent_npoints(space);
    double *point = length > 0 ? g_try_new(double, (size_t)length) : NULL;
    if (point && H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, point) < 0) {
        g_clear_pointer(&point, g_free);
    }
    *count = point ? (size_t)length : 0;
    H5Sclose(space);
    H5Dclose(dataset);
    return point;
}
