/* The two passes of a trial that reads all of V. They are a part of kernel_loops.c. */
#ifndef SECANT_SPACE_TRIAL_LOOPS_H
#define SECANT_SPACE_TRIAL_LOOPS_H

#include "space/kernels/stored.h"

/* A column that is not in a near cache is read fastest in long runs, beside many others, and a
 * little at a time. Sums do not depend on the blocks. */
enum { LONG_BLOCK_ENTRIES = 4 * BLOCK_ENTRIES, COLUMNS_AT_ONCE = 12 };

TILE_INLINE size_t block_length(const kernel_basis *basis) {
    return basis->streams ? LONG_BLOCK_ENTRIES : BLOCK_ENTRIES;
}

/* The pass before the evaluation. */

TILE_INLINE tile add_columns_to(tile sum, bool single, bool streams, const step_job *job,
                                range group, size_t i) {
    for (size_t c = group.first; c < group.last; c++) {
        const double *column = job->basis.columns[c];
        for (size_t at = 0; streams && at < TILE_ENTRIES; at += single ? 2 * LANES : LANES) {
            stream_ahead(column, single, i + at);
        }
        sum = tile_add(sum, job->coefficients[c],
                       single ? tile_widen((const float *)column + i) : tile_load(column + i));
    }
    return sum;
}

/* The block's s becomes D⁻¹[Y g]·coefficients. Its divisions overlap with the next tile's sum. */
TILE_INLINE void add_gradients(bool single, bool streams, step_job job, range block, double *s) {
    const size_t pairs = job.basis.pairs;
    const double *g = job.basis.columns[2 * pairs];
    EACH_GROUP_OF (group, COLUMNS_AT_ONCE, pairs) {
        EACH_TILE (i, block) {
            tile sum = group.first == 0
                           ? tile_add((tile){0}, job.coefficients[2 * pairs], tile_load(g + i))
                           : tile_load(s + (i - block.first));
            sum = add_columns_to(sum, single, streams, &job,
                                 (range){pairs + group.first, pairs + group.last}, i);
            if (group.last == pairs && job.basis.metric) {
                EACH_PACK(j) { sum.at[j] /= pack_of_floats(job.basis.metric + i + j * PACK_WIDTH); }
            }
            tile_put(s + (i - block.first), sum);
        }
    }
}

TILE_INLINE void finish_tile(const step_job *job, bool single, tile made, size_t i,
                             lane_sums *sums) {
    const double *g = job->basis.columns[2 * job->basis.pairs];
    EACH_PACK(j) {
        const size_t at = i + j * PACK_WIDTH;
        pack s = made.at[j];
        if (single && job->x_trial) {
            s = job->unit * store_at(job->s, true, at, s * (1 / job->unit));
        } else {
            wide_store((double *)job->s + at, s, job->basis.far);
        }
        sums[SUM_SS].at[j % LANE_PACKS] += s * (s * metric_or_ones(job->basis.metric, at));
        sums[SUM_SLOPE].at[j % LANE_PACKS] += s * pack_at(g, at, 0);
        if (job->x_trial) {
            wide_store(job->x_trial + at, pack_at(job->x, at, 0) + s, job->basis.far);
        }
    }
}

TILE_INLINE void add_steps(bool single, bool streams, step_job job, range block, double *s,
                           lane_sums *sums) {
    lane_sums own[] = {sums[SUM_SS], sums[SUM_SLOPE]};
    EACH_GROUP_OF (group, COLUMNS_AT_ONCE, job.basis.pairs) {
        EACH_TILE (i, block) {
            const tile sum =
                add_columns_to(tile_load(s + (i - block.first)), single, streams, &job, group, i);
            group.last < job.basis.pairs ? tile_put(s + (i - block.first), sum)
                                         : finish_tile(&job, single, sum, i, own);
        }
    }
    memcpy(sums, own, sizeof own);
}

/* Calls `loop` with constants for the two flags. */
#define WITH_FLAGS(single, streams, loop, ...)                                                     \
    ((single)    ? (streams) ? loop(true, true, __VA_ARGS__) : loop(true, false, __VA_ARGS__)      \
        : (streams) ? loop(false, true, __VA_ARGS__)                                               \
                 : loop(false, false, __VA_ARGS__))

LOOP void step_block(const step_job *job, range block, lane_sums *sums) {
    _Alignas(64) double s[LONG_BLOCK_ENTRIES];
    WITH_FLAGS(job->basis.single, job->basis.streams, add_gradients, *job, block, s);
    WITH_FLAGS(job->basis.single, job->basis.streams, add_steps, *job, block, s, sums);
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
    _Alignas(64) double room[2 + LEFT][LONG_BLOCK_ENTRIES + 5 * LANES];
} trial_block;

TILE_INLINE void prepare_trial(pair_job job, bool single, bool scaled, range block, trial_block *to,
                               lane_sums *own) {
    const double *const *old_g = job.basis.columns + 2 * job.basis.pairs;
    const void *stored_s = old_g[1], *stored_y = old_g[2];
    const double *before = old_g[0];
    lane_sums gg = own[SUM_PLAIN_GG], absolute = own[SUM_ABSOLUTE_SY];
    lane_sums ss = own[SUM_PLAIN_SS], yy = own[SUM_PLAIN_YY];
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
                ss.at[lane] += s * s;
                yy.at[lane] += y * y;
                pack_put(to->room[WITH_S], row, lane, s * d);
                pack_put(to->room[WITH_Y], row, lane, y * inverse);
                pack_put(to->room[WITH_G], row, lane, g * inverse);
            }
        }
    }
    own[SUM_PLAIN_GG] = gg, own[SUM_ABSOLUTE_SY] = absolute;
    own[SUM_PLAIN_SS] = ss, own[SUM_PLAIN_YY] = yy;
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

TILE_INLINE void measure_few(size_t width, bool single, bool streams, const double *const *columns,
                             const double *const left[LEFT], range chunk, lane_sums *sums) {
    const void *right[RIGHT];
    EACH_SUM(c, width) { right[c] = stored_from(columns[c], single, chunk.first); }
    add_block_products(sums, left, right, width, single, length_of(chunk),
                       (fetching){streams ? FETCH_OWN : FETCH_NOTHING, NULL});
}

/* `left` starts at the block. */
TILE_INLINE void measure_columns(bool single, bool streams, const double *const *columns,
                                 size_t count, const double *const left[LEFT], range block,
                                 lane_sums *sums) {
    const size_t length = streams ? TILE_ENTRIES * (single ? 4 : 1) : CHUNK_ENTRIES * RIGHT;
    EACH_PART (group, COLUMNS_AT_ONCE, 0, count) {
        EACH_PART (chunk, length, block.first, block.last) {
            const size_t i = chunk.first - block.first;
            const double *const own[] = {left[0] + i, left[1] + i, left[2] + i};
            EACH_PART (few, RIGHT, group.first, group.last) {
                WITH_WIDTH(length_of(few), measure_few, single, streams, columns + few.first, own,
                           chunk, sums + LEFT * few.first);
            }
        }
    }
}

LOOP void measure_kind(bool single, bool streams, const double *const *columns, size_t count,
                       const double *const left[LEFT], range block, lane_sums *sums) {
    WITH_FLAGS(single, streams, measure_columns, columns, count, left, block, sums);
}

/* The columns are in the order of their sums. */
static void pair_block(const pair_job *job, const double *const *columns, range block,
                       lane_sums *sums) {
    const size_t each = job->basis.pairs + 1;
    const bool single = job->basis.single;
    const bool streams = job->basis.streams;
    trial_block trial;
    prepare_block(job, block, &trial, sums);
    sums += PAIR_OWN_SUMS;
    measure_kind(false, false, columns + 2 * each, 2, trial.for_gradients, block,
                 sums + LEFT * 2 * each);
    measure_kind(single, streams, columns, each, trial.for_steps, block, sums);
    measure_kind(single, streams, columns + each, each, trial.for_gradients, block,
                 sums + LEFT * each);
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
