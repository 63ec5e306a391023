/* Packs a block's indices, numbers and terms into the forms that the kernels read fastest. */
#ifndef SIF_PACKING_H
#define SIF_PACKING_H

#include "problem.h"

typedef struct {
    sif_reader *reader;
    sif_table uniform_values; /* blocks of one repeated value are shared, which spares the cache */
    SIF_ARRAY(const double *) uniform_blocks;
} sif_packer;

/* Terms sorted by group: those of group i are at[starts[i]] up to at[starts[i + 1]]. */
typedef struct {
    sif_term *at;
    size_t *starts;
} sif_rows;

/* Renumbers groups and items by their places, and leaves out the groups that have none. */
sif_rows sif_sort_rows(sif_reader *reader, const sif_terms *terms, size_t group_count,
                       const uint32_t *group_place, const uint32_t *item_place);

sif_places sif_pack_places(sif_packer *packer, const uint32_t *indices, size_t count);
sif_weights sif_pack_weights(sif_packer *packer, const double *values, size_t count);
const double *sif_pack_values(sif_packer *packer, const double *values, size_t count);

/* Packs the terms of `count` groups, the first of which is `first`. */
sif_strips sif_pack_strips(sif_packer *packer, const sif_rows *rows, size_t first, size_t count);

#endif
