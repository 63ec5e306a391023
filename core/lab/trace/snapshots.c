#include "trace/snapshots.h"

#include <string.h>

/* Journals hold it byte for byte. The arrays that are there follow, each padded to 8 bytes. */
typedef struct {
    int64_t iteration;
    uint64_t n;
    uint16_t pairs, rank;
    uint32_t missing; /* a bit for each array */
    double zeta, zeta_c;
} packed_header;

snapshot_array snapshot_array_at(const secant_snapshot *snapshot, size_t index) {
#define FIELD(name) #name, offsetof(secant_snapshot, name)
    const size_t n = snapshot->n;
    const snapshot_array arrays[SNAPSHOT_ARRAYS] = {
        {FIELD(x), 1, {n, 1}, sizeof(double), false},
        {FIELD(g), 1, {n, 1}, sizeof(double), false},
        {FIELD(s), 2, {snapshot->pairs, n}, sizeof(double), false},
        {FIELD(y), 2, {snapshot->pairs, n}, sizeof(double), false},
        {FIELD(weights), 1, {snapshot->pairs, 1}, sizeof(double), false},
        {FIELD(scaling), 1, {n, 1}, sizeof(double), true},
        {FIELD(binding), 1, {n, 1}, sizeof(bool), true},
        {FIELD(lambda), 1, {snapshot->rank, 1}, sizeof(double), false},
        {FIELD(vectors), 2, {snapshot->rank, n}, sizeof(double), false},
    };
    return arrays[index];
#undef FIELD
}

const void *snapshot_data(const secant_snapshot *snapshot, const snapshot_array *array) {
    const void *data = NULL;
    memcpy((void *)&data, (const char *)snapshot + array->field, sizeof data);
    return data;
}

void snapshot_set_data(secant_snapshot *snapshot, const snapshot_array *array, const void *data) {
    memcpy((char *)snapshot + array->field, (const void *)&data, sizeof data);
}

static size_t array_bytes(const snapshot_array *array) {
    return array->shape[0] * array->shape[1] * array->item_bytes;
}

static size_t padded_bytes(const snapshot_array *array) { return (array_bytes(array) + 7) / 8 * 8; }

size_t snapshot_bytes(const secant_snapshot *snapshot) {
    size_t bytes = sizeof(packed_header);
    for (size_t i = 0; i < SNAPSHOT_ARRAYS; i++) {
        const snapshot_array array = snapshot_array_at(snapshot, i);
        bytes += snapshot_data(snapshot, &array) ? padded_bytes(&array) : 0;
    }
    return bytes;
}

void snapshot_pack(const secant_snapshot *snapshot, void *place) {
    packed_header *header = place;
    *header = (packed_header){.iteration = snapshot->iteration,
                              .n = snapshot->n,
                              .pairs = (uint16_t)snapshot->pairs,
                              .rank = (uint16_t)snapshot->rank,
                              .zeta = snapshot->zeta,
                              .zeta_c = snapshot->zeta_c};
    char *next = (char *)(header + 1);
    for (size_t i = 0; i < SNAPSHOT_ARRAYS; i++) {
        const snapshot_array array = snapshot_array_at(snapshot, i);
        const void *data = snapshot_data(snapshot, &array);
        if (data) {
            memset(mempcpy(next, data, array_bytes(&array)), 0,
                   padded_bytes(&array) - array_bytes(&array));
            next += padded_bytes(&array);
        } else {
            header->missing |= 1U << i;
        }
    }
}

/* A worker that crashed may have written anywhere, so the sizes are not taken on trust. */
bool snapshot_next(const void *packed, size_t bytes, size_t *offset, secant_snapshot *snapshot) {
    if (bytes - *offset < sizeof(packed_header)) {
        return false;
    }
    const packed_header *header = (const packed_header *)((const char *)packed + *offset);
    *snapshot = (secant_snapshot){.size = sizeof *snapshot,
                                  .n = header->n,
                                  .pairs = header->pairs,
                                  .rank = header->rank,
                                  .iteration = header->iteration,
                                  .zeta = header->zeta,
                                  .zeta_c = header->zeta_c};
    *offset += sizeof *header;
    for (size_t i = 0; i < SNAPSHOT_ARRAYS; i++) {
        const snapshot_array array = snapshot_array_at(snapshot, i);
        if (header->missing & 1U << i) {
            continue;
        }
        if (header->n > bytes || padded_bytes(&array) > bytes - *offset) {
            return false;
        }
        snapshot_set_data(snapshot, &array, (const char *)packed + *offset);
        *offset += padded_bytes(&array);
    }
    return true;
}
