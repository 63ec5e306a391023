/* /kept/RUN_ID/ITERATION/ in a results file. */
#include "trace/keeping.h"
#include "trace/snapshots.h"
#include "trace/tables.h"

#include <inttypes.h>

static const char request_name[] = "keep_iterations";

static hid_t item_type(const snapshot_array *array) {
    return array->item_bytes == 1 ? H5T_NATIVE_INT8 : H5T_NATIVE_DOUBLE;
}

static bool write_array(hid_t group, const snapshot_array *array, const void *data) {
    const hsize_t shape[] = {array->shape[0], array->shape[1]};
    const hid_t space = H5Screate_simple((int)array->dimensions, shape, NULL);
    const hid_t dataset = H5Dcreate2(group, array->name, item_type(array), space, H5P_DEFAULT,
                                     H5P_DEFAULT, H5P_DEFAULT);
    const bool written =
        !data || H5Dwrite(dataset, item_type(array), H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
    H5Sclose(space);
    return H5Dclose(dataset) >= 0 && written;
}

static bool write_count(hid_t group, const char *name, size_t count) {
    return h5_write_attribute(group, name, H5T_NATIVE_INT64, &(int64_t){(int64_t)count});
}

/* A row that is there already stays. */
static bool write_snapshot(hid_t run, const secant_snapshot *snapshot) {
    g_autofree char *name = g_strdup_printf("%" PRId64, snapshot->iteration);
    if (H5Lexists(run, name, H5P_DEFAULT) > 0) {
        return true;
    }
    const hid_t group = H5Gcreate2(run, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool written = write_count(group, "n", snapshot->n) &&
                   write_count(group, "pairs", snapshot->pairs) &&
                   write_count(group, "rank", snapshot->rank) &&
                   h5_write_attribute(group, "iteration", H5T_NATIVE_INT64, &snapshot->iteration) &&
                   h5_write_attribute(group, "zeta", H5T_NATIVE_DOUBLE, &snapshot->zeta) &&
                   h5_write_attribute(group, "zeta_c", H5T_NATIVE_DOUBLE, &snapshot->zeta_c);
    for (size_t i = 0; written && i < SNAPSHOT_ARRAYS; i++) {
        const snapshot_array array = snapshot_array_at(snapshot, i);
        const void *data = snapshot_data(snapshot, &array);
        written = (!data && array.is_optional) || write_array(group, &array, data);
    }
    return H5Gclose(group) >= 0 && written;
}

bool kept_group_write(hid_t file, const char *id, const trace_view *trace) {
    if (!trace->keeping || !*trace->keeping) {
        return true;
    }
    g_autofree char *path = g_strconcat("kept/", id, NULL);
    const hid_t links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, true);
    const hid_t run = H5Gcreate2(file, path, links, H5P_DEFAULT, H5P_DEFAULT);
    H5Pclose(links);
    bool written = h5_write_text(run, request_name, trace->keeping);
    g_auto(keeping) wanted = keeping_parse(trace->keeping);
    secant_snapshot snapshot;
    for (size_t at = 0; written && snapshot_next(trace->kept, trace->kept_bytes, &at, &snapshot);) {
        written = !keeping_has(&wanted, snapshot.iteration) || write_snapshot(run, &snapshot);
    }
    return H5Gclose(run) >= 0 && written;
}

/* Negative if the file has none. */
static hid_t open_run(hid_t file, const char *id) {
    g_autofree char *path = g_strconcat("kept/", id, NULL);
    const bool exists =
        H5Lexists(file, "kept", H5P_DEFAULT) > 0 && H5Lexists(file, path, H5P_DEFAULT) > 0;
    return exists ? H5Gopen2(file, path, H5P_DEFAULT) : H5I_INVALID_HID;
}

char *kept_group_request(hid_t file, const char *id) {
    const hid_t run = open_run(file, id);
    if (run < 0) {
        return g_strdup("");
    }
    char *request = h5_read_text(run, request_name);
    H5Gclose(run);
    return request ? request : g_strdup("");
}

/* NULL on failure. The caller frees it. */
static void *read_array(hid_t group, const snapshot_array *array) {
    const hid_t dataset = H5Dopen2(group, array->name, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    const size_t count = array->shape[0] * array->shape[1];
    const bool fits = H5Sget_simple_extent_npoints(space) == (hssize_t)count;
    void *data = fits ? g_try_malloc_n(count + 1, array->item_bytes) : NULL;
    if (data && H5Dread(dataset, item_type(array), H5S_ALL, H5S_ALL, H5P_DEFAULT, data) < 0) {
        g_clear_pointer(&data, g_free);
    }
    H5Sclose(space);
    H5Dclose(dataset);
    return data;
}

static bool read_count(hid_t group, const char *name, size_t *count) {
    uint32_t stored = 0;
    const bool found = h5_read_attribute(group, name, H5T_NATIVE_UINT32, &stored);
    *count = stored;
    return found;
}

static herr_t replay_snapshot(hid_t run, const char *name, const H5L_info_t *link, void *recorder) {
    (void)link;
    const hid_t group = H5Gopen2(run, name, H5P_DEFAULT);
    secant_snapshot snapshot = {.size = sizeof snapshot};
    bool whole = read_count(group, "n", &snapshot.n) &&
                 read_count(group, "pairs", &snapshot.pairs) &&
                 read_count(group, "rank", &snapshot.rank) &&
                 h5_read_attribute(group, "iteration", H5T_NATIVE_INT64, &snapshot.iteration) &&
                 h5_read_attribute(group, "zeta", H5T_NATIVE_DOUBLE, &snapshot.zeta) &&
                 h5_read_attribute(group, "zeta_c", H5T_NATIVE_DOUBLE, &snapshot.zeta_c);
    g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; whole && i < SNAPSHOT_ARRAYS; i++) {
        const snapshot_array array = snapshot_array_at(&snapshot, i);
        if (!array.is_optional || H5Lexists(group, array.name, H5P_DEFAULT) > 0) {
            void *data = read_array(group, &array);
            g_ptr_array_add(arrays, data);
            snapshot_set_data(&snapshot, &array, data);
            whole = data != NULL;
        }
    }
    H5Gclose(group);
    return whole && recorder_keep(&snapshot, recorder) ? 0 : -1;
}

bool kept_group_read(hid_t file, const char *id, trace_recorder *recorder) {
    const hid_t run = open_run(file, id);
    if (run < 0) {
        return true;
    }
    const bool whole =
        H5Literate(run, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, replay_snapshot, recorder) >= 0;
    H5Gclose(run);
    return whole;
}
