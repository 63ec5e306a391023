/* The loops that bounds add to a trial. They are a part of kernel_loops.c. */
#ifndef SECANT_SPACE_BOX_LOOPS_H
#define SECANT_SPACE_BOX_LOOPS_H

#include "space/kernels/stored.h"

/* A chunk's bounds, which past the last variable, or if there are none, are infinite. */
typedef struct {
    const double *lower, *upper;
} chunk_bounds;

TILE_INLINE const double *side_of(const double *bounds, size_t n, range chunk, const double *none,
                                  double *spare) {
    if (!bounds || chunk.first >= n) {
        return none;
    }
    if (chunk.last <= n) {
        return bounds + chunk.first;
    }
    memcpy(spare, none, (chunk.last - chunk.first) * sizeof *spare);
    return memcpy(spare, bounds + chunk.first, (n - chunk.first) * sizeof *spare);
}

static chunk_bounds bounds_of(const box *bounds, range chunk, double spare[2][CHUNK_ENTRIES]) {
    static const double lowest[CHUNK_ENTRIES] = {[0 ... CHUNK_ENTRIES - 1] = -INFINITY};
    static const double highest[CHUNK_ENTRIES] = {[0 ... CHUNK_ENTRIES - 1] = INFINITY};
    return (chunk_bounds){side_of(bounds->lower, bounds->n, chunk, lowest, spare[0]),
                          side_of(bounds->upper, bounds->n, chunk, highest, spare[1])};
}

TILE_INLINE pack load_unaligned(const double *from) {
    pack loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

/* A stopped variable gets its bound exactly, which x + s need not give. */
TILE_INLINE void place_pack(const place_job *job, bool single, pack lower, pack upper, size_t i,
                            pack *sums) {
    const pack x = pack_at(job->x, i, 0);
    const pack whole = job->fraction * pack_at(job->p, i, 0);
    const pack wanted = job->unit * store_at(job->s, single, i, whole * (1 / job->unit));
    const pack_mask fixed = load_mask(job->fixed + i);
    const pack_mask below = x + wanted < lower;
    const pack_mask above = x + wanted > upper;
    const pack_mask moved_back = fixed | below | above;
    const pack end = choose(fixed, pack_at(job->stay, i, 0),
                            choose(below, lower, choose(above, upper, x + wanted)));
    pack s = wanted;
    if (bytes_of_signs((wide_pack)(moved_back & (end - x != wanted)))) {
        s = job->unit *
            store_at(job->s, single, i, choose(moved_back, end - x, wanted) * (1 / job->unit));
    }
    const pack d = metric_or_ones(job->basis.metric, i);
    const pack cut_off = only(~fixed, wanted - s);
    pack_put(job->x_trial, i, 0, end);
    store_mask(job->fixed_after + i, moved_back);
    sums[SUM_SS] += s * (s * d);
    sums[SUM_SLOPE] += s * pack_at(job->basis.columns[2 * job->basis.pairs], i, 0);
    sums[SUM_WITH_OLDER_S] += s * d * stored_at(job->basis.columns[0], single, i);
    sums[SUM_STOPPED] += count_of(moved_back & ~fixed);
    sums[SUM_CUT_OFF] += cut_off * d * cut_off;
}

/* A pack sees to its own sums, which leaves the compiler free to keep them in registers or not. */
#define EACH_PACK_IN_BOX(job, begin, end, count, totals, do_pack)                                  \
    do {                                                                                           \
        pack sums[LANE_PACKS][count] = {0};                                                        \
        double spare[2][CHUNK_ENTRIES];                                                            \
        EACH_PART (chunk, CHUNK_ENTRIES, begin, end) {                                             \
            const chunk_bounds in = bounds_of(&(job).bounds, chunk, spare);                        \
            EACH_ROW (row, chunk.last - chunk.first) {                                             \
                EACH_LANE_PACK(lane) {                                                             \
                    const size_t at = row + lane * PACK_WIDTH;                                     \
                    do_pack(&(job), single, load_unaligned(in.lower + at),                         \
                            load_unaligned(in.upper + at), chunk.first + at, sums[lane]);          \
                }                                                                                  \
            }                                                                                      \
        }                                                                                          \
        total_by_lane(sums[0], count, totals);                                                     \
    } while (0)

static void total_by_lane(const pack *sums, size_t count, double *totals) {
    for (size_t k = 0; k < count; k++) {
        lane_sums lanes;
        EACH_LANE_PACK(lane) { lanes.at[lane] = sums[lane * count + k]; }
        totals[k] = lane_total(&lanes);
    }
}

TILE_INLINE void place_in(place_job job, bool single, size_t begin, size_t end, double *totals) {
    EACH_PACK_IN_BOX(job, begin, end, PLACE_SUMS, totals, place_pack);
}

static void place(const void *work, size_t begin, size_t end, double *totals) {
    const place_job *job = work;
    job->basis.single ? place_in(*job, true, begin, end, totals)
                      : place_in(*job, false, begin, end, totals);
}

/* The entries of g that a bound holds may be infinite, as that of √x is at 0, so they are never
 * multiplied by 0. A variable that has just come to such a bound counts as fixed during the step.
 */
TILE_INLINE void bind_pack(const bind_job *job, bool single, pack lower, pack upper, size_t i,
                           pack *sums) {
    const double *const *old_g = job->basis.columns + 2 * job->basis.pairs;
    const pack g = pack_at(job->g, i, 0);
    const pack most = pack_at(job->x, i, 0) - lower;
    const pack least = pack_at(job->x, i, 0) - upper;
    const pack_mask at_lower = most == 0;
    const pack_mask at_upper = least == 0;
    const pack_mask binding = (at_lower & (g >= 0)) | (at_upper & (g <= 0)) | (at_lower & at_upper);
    const pack_mask fixed = load_mask(job->fixed + i);
    const pack_mask moved = ~(fixed | (binding & (pack_abs(g) == INFINITY)));
    const pack free_g = only(~binding, g);
    const pack projected = choose(free_g > most, most, choose(free_g < least, least, free_g));
    sums[SUM_BINDING] += count_of(binding);
    sums[SUM_ENTERING] += count_of(binding & ~fixed);
    sums[SUM_ACTIVE] += count_of(at_lower | at_upper);
    sums[SUM_NEW_SLOPE] += only(moved, g * stored_at(old_g[1], single, i));
    sums[SUM_PROJECTED] += projected * projected;
    pack y = only(moved, g - pack_at(*old_g, i, 0));
    if (job->old_g) {
        const pack change = g - pack_at(job->old_g, i, 0);
        y = choose(fixed & (lower < upper) & (pack_abs(change) < INFINITY), change, y);
    }
    store_at(job->y, single, i, y * (1 / job->unit));
    pack_put(job->free_g, i, 0, free_g);
    store_mask(job->binding + i, binding);
}

TILE_INLINE void bind_in(bind_job job, bool single, size_t begin, size_t end, double *totals) {
    EACH_PACK_IN_BOX(job, begin, end, BIND_SUMS, totals, bind_pack);
}

static void bind(const void *work, size_t begin, size_t end, double *totals) {
    const bind_job *job = work;
    job->basis.single ? bind_in(*job, true, begin, end, totals)
                      : bind_in(*job, false, begin, end, totals);
}

#endif
