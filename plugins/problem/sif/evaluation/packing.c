#include "packing.h"

#include <string.h>

/* With fewer lanes than this, a kernel's call costs more than its work. */
enum { FEW_LANES = 16 };

sif_rows sif_sort_rows(sif_reader *reader, const sif_terms *terms, size_t group_count,
                       const uint32_t *group_place, const uint32_t *item_place) {
    /* Counted two places on, so that filling the rows moves each start to where it belongs. */
    size_t *starts = sif_scratch(reader, group_count + 2, sizeof *starts);
    for (size_t i = 0; i < terms->count; i++) {
        uint32_t group = group_place[terms->at[i].group];
        if (group != SIF_NONE) {
            starts[group + 2]++;
        }
    }
    for (size_t group = 0; group < group_count; group++) {
        starts[group + 2] += starts[group + 1];
    }
    sif_term *sorted = sif_scratch(reader, starts[group_count + 1], sizeof *sorted);
    for (size_t i = 0; i < terms->count; i++) {
        sif_term term = terms->at[i];
        uint32_t group = group_place[term.group];
        if (group != SIF_NONE) {
            sorted[starts[group + 1]++] = (sif_term){group, item_place[term.item], term.weight};
        }
    }
    return (sif_rows){sorted, starts};
}

sif_places sif_pack_places(sif_packer *packer, const uint32_t *indices, size_t count) {
    sif_places places = {.first = indices[0], .step = count == 1 || indices[1] != indices[0]};
    for (uint32_t i = 1; i < count; i++) {
        if (indices[i] != places.first + i * places.step) {
            places.list = sif_keep_copy(packer->reader, indices, count, sizeof *indices);
            break;
        }
    }
    return places;
}

static bool are_equal(const double *values, size_t count) {
    size_t same = 1;
    while (same < count && values[same] == values[0]) {
        same++;
    }
    return same == count;
}

sif_weights sif_pack_weights(sif_packer *packer, const double *values, size_t count) {
    if (are_equal(values, count)) {
        return (sif_weights){.shared = values[0]};
    }
    return (sif_weights){.list = sif_keep_copy(packer->reader, values, count, sizeof *values)};
}

const double *sif_pack_values(sif_packer *packer, const double *values, size_t count) {
    if (count < FEW_LANES || !are_equal(values, count)) {
        return sif_keep_copy(packer->reader, values, count, sizeof *values);
    }
    sif_name key = {{0}};
    memcpy(&key, values, sizeof *values);
    uint32_t index = sif_table_add(packer->reader, &packer->uniform_values, &key);
    if (index == packer->uniform_blocks.count) {
        double *block = sif_keep(packer->reader, SIF_BLOCK, sizeof *block);
        for (size_t i = 0; i < SIF_BLOCK; i++) {
            block[i] = values[0];
        }
        SIF_PUSH(packer->reader, packer->uniform_blocks, block);
    }
    return packer->uniform_blocks.at[index];
}

typedef struct {
    sif_packer *packer;
    SIF_ARRAY(sif_strip) strips;
    size_t count;
    uint32_t groups[SIF_BLOCK], items[SIF_BLOCK];
    double weights[SIF_BLOCK];
} strip_builder;

static bool is_diagonal(const sif_strip *strip) {
    return strip->groups.list == NULL && strip->groups.step == 1 && strip->items.list == NULL &&
           strip->items.step == 1 && strip->weights.list == NULL;
}

static bool widens(const sif_strip *band, const sif_strip *next) {
    return is_diagonal(band) && is_diagonal(next) && band->width < SIF_MAX_BAND &&
           next->count == band->count && next->groups.first == band->groups.first &&
           next->items.first == band->items.first + band->width &&
           next->weights.shared == band->weights.shared;
}

static void close_strip(strip_builder *builder) {
    if (builder->count == 0) {
        return;
    }
    sif_strip strip = {.count = builder->count, .width = 1};
    strip.groups = sif_pack_places(builder->packer, builder->groups, strip.count);
    strip.items = sif_pack_places(builder->packer, builder->items, strip.count);
    strip.weights = sif_pack_weights(builder->packer, builder->weights, strip.count);
    size_t made = builder->strips.count;
    if (made > 0 && widens(&builder->strips.at[made - 1], &strip)) {
        builder->strips.at[made - 1].width++;
    } else {
        SIF_PUSH(builder->packer->reader, builder->strips, strip);
    }
    builder->count = 0;
}

static void add_term(strip_builder *builder, size_t lane, const sif_term *term) {
    builder->groups[builder->count] = (uint32_t)lane;
    builder->items[builder->count] = term->item;
    builder->weights[builder->count] = term->weight;
    if (++builder->count == SIF_BLOCK) {
        close_strip(builder);
    }
}

static size_t groups_longer_than(const size_t *starts, size_t count, size_t length) {
    size_t longer = 0;
    for (size_t i = 0; i < count; i++) {
        longer += starts[i + 1] - starts[i] > length;
    }
    return longer;
}

/* While many groups have a k-th term, those terms make a strip: a diagonal, if a loop made the
 * groups. What remains of the few long groups is then taken along each group. */
sif_strips sif_pack_strips(sif_packer *packer, const sif_rows *rows, size_t first, size_t count) {
    const size_t *starts = rows->starts + first;
    strip_builder builder = {.packer = packer};
    size_t k = 0;
    for (; groups_longer_than(starts, count, k) >= FEW_LANES; k++) {
        for (size_t i = 0; i < count; i++) {
            if (starts[i] + k < starts[i + 1]) {
                add_term(&builder, i, &rows->at[starts[i] + k]);
            }
        }
        close_strip(&builder);
    }
    for (size_t i = 0; i < count; i++) {
        if (starts[i] + k + FEW_LANES <= starts[i + 1]) {
            close_strip(&builder);
        }
        for (size_t term = starts[i] + k; term < starts[i + 1]; term++) {
            add_term(&builder, i, &rows->at[term]);
        }
    }
    close_strip(&builder);
    size_t strip_count = builder.strips.count;
    return (sif_strips){
        sif_keep_copy(packer->reader, builder.strips.at, strip_count, sizeof(sif_strip)),
        strip_count};
}
