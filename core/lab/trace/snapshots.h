/* The snapshots of kept iterations, packed one after another as recorders and journals hold them.
 */
#ifndef SECANT_TRACE_SNAPSHOTS_H
#define SECANT_TRACE_SNAPSHOTS_H

#include <secant/secant.h>

/* One of a snapshot's arrays. */
typedef struct {
    const char *name;
    size_t field;                /* its pointer's offset in secant_snapshot */
    size_t dimensions, shape[2]; /* the second extent is 1 for a vector */
    size_t item_bytes;
    bool is_optional;
} snapshot_array;

enum { SNAPSHOT_ARRAYS = 9 };

snapshot_array snapshot_array_at(const secant_snapshot *snapshot, size_t index);

/* NULL for an optional array that is missing, and perhaps for an empty one. */
const void *snapshot_data(const secant_snapshot *snapshot, const snapshot_array *array);
void snapshot_set_data(secant_snapshot *snapshot, const snapshot_array *array, const void *data);

/* A multiple of 8, and packed snapshots must be aligned so. */
size_t snapshot_bytes(const secant_snapshot *snapshot);
void snapshot_pack(const secant_snapshot *snapshot, void *place);

/* Points `snapshot` into the one at *offset, and moves past it. False if none is whole there. */
bool snapshot_next(const void *packed, size_t bytes, size_t *offset, secant_snapshot *snapshot);

#endif
