/* The two passes of a trial that reads all of V. They are a part of kernel_loops.c. */
#ifndef SECANT_SPACE_TRIAL_LOOPS_H
#define SECANT_SPACE_TRIAL_LOOPS_H

#include "space/kernels/stored.h"

/* A column that comes from memory is read fastest in long runs. Sums do not depend on the blocks.
 */
enum { FAR_BLOCK_ENTRIES = 4 * BLOCK_ENTRIES };

TILE_INLINE size_t block_length(const kernel_basis *basis) {
    return basis->far ? FAR_BLOCK_ENTRIES : BLOCK_ENTRIES;
}

/* The pass before the evaluation. */

/* The columns of S, or those of Y, are added to what the block's s has so far. */
TILE_INLINE void add_terms(const step_job *job, size_t offset, bool single, range block,
                           double *s) {
    const double *const *columns = job->basis.columns + offset;
    const double *coefficients = job->coefficients + offset;
    EACH_GROUP (group, job->basis.pairs) {
        EACH_TILE (i, block) {
            tile sum = tile_load(s + (i - block.first));
            for (size_t c = group.first; c < group.last; c++) {
                sum = tile_add(sum, coefficients[c],
                               single ? tile_widen((const float *)columns[c] + i)
                                      : tile_load(columns[c] + i));
            }
            tile_put(s + (i - block.first), sum);
        }
    }
}

LOOP void add_kind(const step_job *job, size_t offset, range block, double *s) {
    job->basis.single ? add_terms(job, offset, true, block, s)
                      : add_terms(job, offset, false, block, s);
}

TILE_INLINE void finish_step(step_job job, bool rounds, range block, const double *made,
                             lane_sums *sums) {
    const double *g = job.basis.columns[2 * job.basis.pairs];
    lane_sums ss = sums[SUM_SS], slope = sums[SUM_SLOPE];
    for (size_t i = block.first; i < block.last; i += LANES) {
        EACH_LANE_PACK(lane) {
            const size_t at = i + lane * PACK_WIDTH;
            pack s = pack_at(made, at - block.first, 0);
            if (rounds) {
                s = job.unit * store_at(job.s, true, at, s * (1 / job.unit));
            } else {
                wide_store((double *)job.s + at, s, job.basis.far);
            }
            ss.at[lane] += s * (s * metric_or_ones(job.basis.metric, at));
            slope.at[lane] += s * pack_at(g, at, 0);
            if (job.x_trial) {
                wide_store(job.x_trial + at, pack_at(job.x, at, 0) + s, job.basis.far);
            }
        }
    }
    sums[SUM_SS] = ss, sums[SUM_SLOPE] = slope;
}

static void step_block(const step_job *job, range block, lane_sums *sums) {
    const size_t pairs = job->basis.pairs;
    const double *g = job->basis.columns[2 * pairs];
    const float *metric = job->basis.metric;
    const double of_g = job->coefficients[2 * pairs];
    _Alignas(64) double s[FAR_BLOCK_ENTRIES];
    EACH_TILE (i, block) {
        tile_put(s + (i - block.first), tile_add((tile){0}, of_g, tile_load(g + i)));
    }
    add_kind(job, pairs, block, s);
    for (size_t i = block.first; metric && i < block.last; i += PACK_WIDTH) {
        pack_put(s, i - block.first, 0,
                 pack_at(s, i - block.first, 0) / pack_of_floats(metric + i));
    }
    add_kind(job, 0, block, s);
    job->basis.single && job->x_trial ? finish_step(*job, true, block, s, sums)
                                      : finish_step(*job, false, block, s, sums);
}

static void step(const void *work, size_t begin, size_t end, double *totals) {
    const step_job *job = work;
    lane_sums sums[STEP_SUMS] = {0};
    EACH_PART (block, block_length(&job->basis), begin, end) {
        step_block(job, block, sums);
    }
    stores_done(job->basis.far);
    lanes_total(sums, STEP_SUMS, totals);
}

/* The pass after the evaluation. */

/* A block's s, y and g_trial as doubles, and with the weights of their products with steps and with
 * gradients. */
typedef struct {
    const double *for_steps[LEFT], *for_gradients[LEFT];
    _Alignas(64) double room[2 + LEFT][FAR_BLOCK_ENTRIES + 5 * LANES];
} trial_block;

TILE_INLINE void prepare_trial(pair_job job, bool single, bool scaled, range block, trial_block *to,
                               lane_sums *own) {
    const double *const *old_g = job.basis.columns + 2 * job.basis.pairs;
    const void *stored_s = old_g[1], *stored_y = old_g[2];
    const double *before = old_g[0];
    lane_sums gg = own[SUM_PLAIN_GG], absolute = own[SUM_ABSOLUTE_SY];
    EACH_ROW (row, length_of(block)) {
        EACH_LANE_PACK(lane) {
            const size_t i = block.first + row + lane * PACK_WIDTH;
            const pack s = stored_at(stored_s, single, i);
            const pack g = pack_at(job.g_trial, i, 0);
            if (job.y) {
                store_at(job.y, single, i, (g - pack_at(before, i, 0)) * (1 / job.unit));
            }
            const pack y = stored_at(stored_y, single, i);
            if (single) {
                pack_put(to->room[LEFT + WITH_S], row, lane, s);
                pack_put(to->room[LEFT + WITH_Y], row, lane, y);
            }
            if (scaled) {
                const pack d = pack_of_floats(job.basis.metric + i);
                const pack inverse = 1 / d;
                gg.at[lane] += g * g;
                absolute.at[lane] += pack_abs(s * y);
                pack_put(to->room[WITH_S], row, lane, s * d);
                pack_put(to->room[WITH_Y], row, lane, y * inverse);
                pack_put(to->room[WITH_G], row, lane, g * inverse);
            }
        }
    }
    own[SUM_PLAIN_GG] = gg, own[SUM_ABSOLUTE_SY] = absolute;
    const double *s = single ? to->room[LEFT + WITH_S] : old_g[1] + block.first;
    const double *y = single ? to->room[LEFT + WITH_Y] : old_g[2] + block.first;
    const double *g = job.g_trial + block.first;
    to->for_steps[WITH_S] = scaled ? to->room[WITH_S] : s;
    to->for_steps[WITH_Y] = y;
    to->for_steps[WITH_G] = g;
    to->for_gradients[WITH_S] = s;
    to->for_gradients[WITH_Y] = scaled ? to->room[WITH_Y] : y;
    to->for_gradients[WITH_G] = scaled ? to->room[WITH_G] : g;
}

LOOP void prepare_block(const pair_job *job, range block, trial_block *to, lane_sums *own) {
    if (job->basis.single) {
        prepare_trial(*job, true, job->basis.metric != NULL, block, to, own);
    } else if (job->basis.metric) {
        prepare_trial(*job, false, true, block, to, own);
    } else {
        prepare_trial(*job, false, false, block, to, own);
    }
}

/* `left` starts at the block. A group has whole pairs of columns, but for the last. */
TILE_INLINE void measure_columns(const double *const *columns, size_t count, bool single,
                                 const double *const left[LEFT], range block, bool far,
                                 lane_sums *sums) {
    EACH_GROUP_OF (group, MOST_STREAMS / RIGHT, (count + 1) / RIGHT) {
        EACH_PART (chunk, far ? FAR_CHUNK_ENTRIES * (1U + single) : CHUNK_ENTRIES, block.first,
                   block.last) {
            const size_t i = chunk.first - block.first;
            const double *const own[] = {left[0] + i, left[1] + i, left[2] + i};
            for (size_t c = RIGHT * group.first; c < RIGHT * group.last; c += RIGHT) {
                const bool is_whole = c + 1 < count;
                const void *const right[] = {
                    stored_from(columns[c], single, chunk.first),
                    stored_from(columns[c + is_whole], single, chunk.first)};
                is_whole ? add_block_products(sums + LEFT * c, own, right, 2, single,
                                              length_of(chunk), NULL)
                         : add_block_products(sums + LEFT * c, own, right, 1, single,
                                              length_of(chunk), NULL);
            }
        }
    }
}

LOOP void measure_kind(const double *const *columns, size_t count, bool single,
                       const double *const left[LEFT], range block, bool far, lane_sums *sums) {
    single ? measure_columns(columns, count, true, left, block, far, sums)
           : measure_columns(columns, count, false, left, block, far, sums);
}

/* The columns are in the order of their sums. */
static void pair_block(const pair_job *job, const double *const *columns, range block,
                       lane_sums *sums) {
    const size_t each = job->basis.pairs + 1;
    const bool single = job->basis.single;
    const bool far = job->basis.far;
    trial_block trial;
    prepare_block(job, block, &trial, sums);
    sums += PAIR_OWN_SUMS;
    measure_kind(columns + 2 * each, 2, false, trial.for_gradients, block, false,
                 sums + LEFT * 2 * each);
    measure_kind(columns, each, single, trial.for_steps, block, far, sums);
    measure_kind(columns + each, each, single, trial.for_gradients, block, far, sums + LEFT * each);
}

static void pair(const void *work, size_t begin, size_t end, double *totals) {
    const pair_job *job = work;
    const size_t pairs = job->basis.pairs;
    const double *columns[2 * SECANT_MAX_MEMORY + 4];
    lane_sums sums[PAIR_OWN_SUMS + LEFT * (2 * SECANT_MAX_MEMORY + 4)];
    for (size_t c = 0; c < 2 * pairs + 4; c++) {
        columns[(pair_sums_of(pairs, c) - PAIR_OWN_SUMS) / LEFT] =
            c < 2 * pairs + 3 ? job->basis.columns[c] : job->g_trial;
    }
    memset(sums, 0, pair_sums(pairs) * sizeof *sums);
    EACH_PART (block, block_length(&job->basis), begin, end) {
        pair_block(job, columns, block, sums);
    }
    lanes_total(sums, pair_sums(pairs), totals);
}

#endif
