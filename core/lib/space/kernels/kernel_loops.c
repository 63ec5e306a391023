/* Compiled once for each instruction set, which KERNEL_SET and KERNEL_NAME name. */
#include "space/kernels/box_tile.h"
#include "space/kernels/columns.h"
#include "space/kernels/gram_loops.h"

/* Inlines `tiles` with constant flags, so that no loop pays for a case that it is not in. */
#define SPECIALIZE(tiles, job, ...)                                                                \
    ((job)->basis.metric ? ((job)->basis.far ? tiles(*(job), __VA_ARGS__, true, true)              \
                                             : tiles(*(job), __VA_ARGS__, false, true))            \
                         : ((job)->basis.far ? tiles(*(job), __VA_ARGS__, true, false)             \
                                             : tiles(*(job), __VA_ARGS__, false, false)))

/* A box's loops are long to compile and gain nothing by that, so they test the flags as they go. */
#define RUN_TILES(tiles, job, in_box, ...)                                                         \
    ((in_box) ? tiles(*(job), __VA_ARGS__, true, (job)->basis.far, (job)->basis.metric != NULL)    \
              : SPECIALIZE(tiles, job, __VA_ARGS__, false))

/* Far columns that are too many to follow at once are read a group at a time, at the start of each
 * block, which leaves them in the cache. A box skips whole tiles, and so does without. */
TILE_INLINE bool gathers(const kernel_basis *basis, bool in_box, bool far) {
    return far && !in_box && basis->pairs > MOST_STREAMS;
}

static void gather_block(const kernel_basis *basis, range block) {
    EACH_GROUP (group, 2 * basis->pairs) {
        for (size_t i = block.first; i < block.last; i += LANES) {
            for (size_t c = group.first; c < group.last; c++) {
                (void)*(const volatile double *)(basis->columns[c] + i);
            }
        }
    }
}

TILE_INLINE tile add_columns(tile sum, const step_job *job, size_t first, size_t last, size_t i,
                             bool far) {
    for (size_t c = first; c < last; c++) {
        sum = tile_add(sum, job->coefficients[c], tile_fetch(job->basis.columns[c] + i, far));
    }
    return sum;
}

TILE_INLINE void step_tiles(step_job job, size_t begin, size_t end, lane_sums *sums, bool in_box,
                            bool far, bool scaled) {
    const size_t count = 2 * job.basis.pairs + 1;
    const size_t steps = scaled ? job.basis.pairs : 0;
    const bool gathered = gathers(&job.basis, in_box, far);
    const bool ahead = far && !gathered;
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        if (gathered && (i - begin) % BLOCK_ENTRIES == 0) {
            gather_block(&job.basis, part_from(i, BLOCK_ENTRIES, end));
        }
        if (in_box && job.projection.stay == job.x && all_are_fixed(job.projection.fixed + i)) {
            stay_put(&job, i, far);
            continue;
        }
        tile s = add_columns((tile){0}, &job, steps, count, i, ahead);
        if (scaled) {
            s = tile_times(s, tile_reciprocal(tile_widen(job.basis.metric + i)));
            s = add_columns(s, &job, 0, steps, i, ahead);
        }
        if (in_box) {
            const tile x = tile_fetch(job.x + i, far);
            tile_store(job.x_trial + i,
                       project_tile(&job.projection, x, &s, i, &sums[count + 1], far), far);
            tile_store(job.s + i, s, far);
        } else {
            tile_store(job.s + i, s, far);
            tile_store(job.x_trial + i, tile_add(tile_fetch(job.x + i, far), 1, s), far);
        }
        const tile weighted = scaled ? tile_times(s, tile_widen(job.basis.metric + i)) : s;
        add_products(sums, weighted, job.basis.columns, steps, i);
        add_products(sums + steps, s, job.basis.columns + steps, count - steps, i);
        lanes_add_product(&sums[count], s, weighted);
    }
    stores_done(far);
}

TILE_INLINE void any_step(const step_job *job, size_t begin, size_t end, double *totals,
                          bool in_box) {
    const size_t count = 2 * job->basis.pairs + 2 + in_box;
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, count * sizeof *sums);
    RUN_TILES(step_tiles, job, in_box, begin, end, sums);
    lanes_total(sums, count, totals);
}

static void step(const void *work, size_t begin, size_t end, double *totals) {
    any_step(work, begin, end, totals, false);
}

static void box_step(const void *work, size_t begin, size_t end, double *totals) {
    any_step(work, begin, end, totals, true);
}

/* Lanes are independent, so they are taken a register's width at a time: two whole tiles and a
 * column would not fit in 16 registers. */
TILE_INLINE void add_two_products(lane_sums *sums, tile y, tile g, const double *const *columns,
                                  size_t count, size_t i, bool far) {
    EACH_LANE_PACK(lane) {
        for (size_t c = 0; c < count; c++) {
            const tile column = tile_fetch(columns[c] + i, far && lane == 0);
            pack with_y = sums[2 * c].at[lane];
            pack with_g = sums[2 * c + 1].at[lane];
            EACH_PACK(j) {
                if (j % LANE_PACKS == lane) {
                    with_y += y.at[j] * column.at[j];
                    with_g += g.at[j] * column.at[j];
                }
            }
            sums[2 * c].at[lane] = with_y;
            sums[2 * c + 1].at[lane] = with_g;
        }
    }
}

TILE_INLINE void pair_tiles(pair_job job, size_t begin, size_t end, lane_sums *sums, bool in_box,
                            bool far, bool scaled) {
    const size_t count = 2 * job.basis.pairs + 1;
    const size_t steps = scaled ? job.basis.pairs : 0;
    const bool gathered = gathers(&job.basis, in_box, far);
    const bool ahead = far && !gathered;
    const double *const *columns = job.basis.columns;
    lane_sums *own = sums + 2 * count + 2;
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        if (gathered && (i - begin) % BLOCK_ENTRIES == 0) {
            gather_block(&job.basis, part_from(i, BLOCK_ENTRIES, end));
        }
        tile g = tile_fetch(job.g_trial + i, far);
        tile y = tile_add(g, -1, tile_load(columns[count - 1] + i));
        if (in_box) {
            mask_binding(&job.binding, tile_load(job.s + i), &g, &y, i, own, far);
        }
        tile_store(job.y + i, y, far);
        if (in_box && all_are_fixed(job.binding.fixed + i) &&
            all_are_fixed(job.binding.fixed_after + i)) {
            continue;
        }
        add_two_products(sums, y, g, columns, steps, i, ahead);
        add_two_products(sums + 2 * count, y, g, &job.s, 1, i, far);
        tile weighted_y = y;
        tile weighted_g = g;
        if (scaled) {
            const tile inverse = tile_reciprocal(tile_widen(job.basis.metric + i));
            weighted_y = tile_times(y, inverse);
            weighted_g = tile_times(g, inverse);
            lanes_add_product(&own[SUM_PLAIN_GG], g, g);
            lanes_add(&own[SUM_ABSOLUTE_SY], tile_abs(tile_times(y, tile_load(job.s + i))));
        }
        lanes_add_product(&own[SUM_YY], y, weighted_y);
        lanes_add_product(&own[SUM_YG], y, weighted_g);
        lanes_add_product(&own[SUM_GG], g, weighted_g);
        add_two_products(sums + 2 * steps, weighted_y, weighted_g, columns + steps, count - steps,
                         i, ahead);
    }
    stores_done(far);
}

TILE_INLINE void any_pair(const pair_job *job, size_t begin, size_t end, double *totals,
                          bool in_box) {
    const size_t count = 4 * job->basis.pairs + 4 + (in_box ? BOX_PAIR_OWN_SUMS : PAIR_OWN_SUMS);
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, count * sizeof *sums);
    RUN_TILES(pair_tiles, job, in_box, begin, end, sums);
    lanes_total(sums, count, totals);
}

static void pair(const void *work, size_t begin, size_t end, double *totals) {
    any_pair(work, begin, end, totals, false);
}

static void box_pair(const void *work, size_t begin, size_t end, double *totals) {
    any_pair(work, begin, end, totals, true);
}

/* Returns the first sum that it has not used. */
TILE_INLINE lane_sums *add_triangle(lane_sums *sums, tile weight, const double *const *columns,
                                    size_t first, size_t last, size_t i, bool far) {
    for (size_t c = first; c < last; c++) {
        add_products(sums, tile_times(weight, tile_fetch(columns[c] + i, far)), columns, c + 1, i);
        sums += c + 1;
    }
    return sums;
}

static void rescale(const void *work, size_t begin, size_t end, double *totals) {
    const rescale_job job = *(const rescale_job *)work;
    const size_t pairs = job.basis.pairs;
    const size_t split = job.first > pairs ? job.first : job.last < pairs ? job.last : pairs;
    const double *const *columns = job.basis.columns;
    size_t count = 0;
    for (size_t c = job.first; c < job.last; c++) {
        count += c + 1 - first_of_kind(pairs, c);
    }
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, count * sizeof *sums);
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        const tile metric = tile_widen(job.basis.metric + i);
        lane_sums *rest = add_triangle(sums, metric, columns, job.first, split, i, job.basis.far);
        if (job.last > pairs) {
            add_triangle(rest, tile_reciprocal(metric), columns + pairs, split - pairs,
                         job.last - pairs, i, job.basis.far);
        }
    }
    lanes_total(sums, count, totals);
    totals[count] = is_out_of_range(job.basis.metric, begin, end);
}

static double squared_norm(size_t n, const double *v) {
    lane_sums sums = {0};
    size_t i = 0;
    for (; i + KERNEL_TILE <= n; i += KERNEL_TILE) {
        tile part;
        EACH_PACK(j) { memcpy(&part.at[j], v + i + j * PACK_WIDTH, sizeof(pack)); }
        lanes_add_product(&sums, part, part);
    }
    if (i < n) {
        tile tail = {0};
        memcpy(&tail, v + i, (n - i) * sizeof *v);
        lanes_add_product(&sums, tail, tail);
    }
    double total = 0;
    lanes_total(&sums, 1, &total);
    return total;
}

extern const struct two_loop_kernels DOUBLE_KERNELS, SINGLE_KERNELS;

const kernel_set KERNEL_SET = {.name = KERNEL_NAME,
                               .step = step,
                               .pair = pair,
                               .rescale = rescale,
                               .box_step = box_step,
                               .box_pair = box_pair,
                               .gram = gram,
                               .fixed_gram = fixed_gram,
                               .products = products,
                               .squared_norm = squared_norm,
                               .single_gram = single_gram,
                               .by_precision = {&DOUBLE_KERNELS, &SINGLE_KERNELS}};
