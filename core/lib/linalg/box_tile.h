/* What bounds add to the loops, a tile at a time. The compiler vectorises the choices. */
#ifndef SECANT_LINALG_BOX_TILE_H
#define SECANT_LINALG_BOX_TILE_H

#include "linalg/tile.h"

#define EACH_ENTRY(j) for (size_t j = 0; (j) < KERNEL_TILE; (j)++)

typedef union {
    tile whole;
    double at[KERNEL_TILE];
} entries;

/* Past the last variable, and on a side with no bounds, they are `none`. */
TILE_INLINE entries load_bounds(const double *bounds, size_t n, size_t i, double none) {
    entries loaded;
    if (bounds && i + KERNEL_TILE <= n) {
        EACH_ENTRY(j) { loaded.at[j] = bounds[i + j]; }
        return loaded;
    }
    EACH_ENTRY(j) { loaded.at[j] = none; }
    if (bounds) {
        memcpy(loaded.at, bounds + i, (n - i) * sizeof *bounds);
    }
    return loaded;
}

/* 1 where a variable is held, and 0 where it is free. */
TILE_INLINE entries load_mask(const uint8_t *mask) {
    entries loaded;
    EACH_ENTRY(j) { loaded.at[j] = (int32_t)mask[j]; }
    return loaded;
}

TILE_INLINE void store_mask(uint8_t *mask, const entries *held) {
    EACH_ENTRY(j) { mask[j] = (uint8_t)(int32_t)held->at[j]; }
}

/* Turns the wanted step into the one that the walls allow, and returns the point that it leads to.
 * A stopped variable gets its bound exactly, which x + s need not give. */
TILE_INLINE tile meet_walls(const kernel_walls *walls, tile from, tile *step, size_t i,
                            lane_sums *stopped_count) {
    const entries lower = load_bounds(walls->bounds.lower, walls->bounds.n, i, -INFINITY);
    const entries upper = load_bounds(walls->bounds.upper, walls->bounds.n, i, INFINITY);
    const entries x = {from};
    const entries stay = {tile_load(walls->stay + i)};
    entries held = load_mask(walls->held + i);
    entries s = {*step};
    entries end;
    entries stopped;
    EACH_ENTRY(j) {
        const double wanted = x.at[j] + s.at[j];
        const double raised = wanted < lower.at[j] ? lower.at[j] : wanted;
        const double allowed = raised > upper.at[j] ? upper.at[j] : raised;
        const double outside = (wanted < lower.at[j]) | (wanted > upper.at[j]) ? 1 : 0;
        end.at[j] = held.at[j] != 0 ? stay.at[j] : allowed;
        stopped.at[j] = held.at[j] != 0 ? 0 : outside;
        held.at[j] += stopped.at[j];
        s.at[j] = held.at[j] != 0 ? end.at[j] - x.at[j] : s.at[j];
    }
    store_mask(walls->held_after + i, &held);
    lanes_add(stopped_count, stopped.whole);
    *step = s.whole;
    return end.whole;
}

/* A held variable's g may be infinite, as that of √x is at 0, so it is never multiplied by 0. */
TILE_INLINE void hold_tile(const hold_job *job, size_t i, lane_sums *sums) {
    const entries lower = load_bounds(job->bounds.lower, job->bounds.n, i, -INFINITY);
    const entries upper = load_bounds(job->bounds.upper, job->bounds.n, i, INFINITY);
    const entries was_held = load_mask(job->held + i);
    const entries x = {tile_load(job->x_trial + i)};
    const entries before = {tile_load(job->g + i)};
    entries g = {tile_load(job->g_trial + i)};
    entries slope = {tile_load(job->s + i)};
    entries held;
    entries subtrahend;
    EACH_ENTRY(j) {
        const bool pressed = ((x.at[j] <= lower.at[j]) & (g.at[j] >= 0)) |
                             ((x.at[j] >= upper.at[j]) & (g.at[j] <= 0)) |
                             (lower.at[j] == upper.at[j]);
        const double free_g = pressed ? 0 : g.at[j];
        const double lost = pressed ? g.at[j] : 0;
        held.at[j] = pressed ? 1 : 0;
        subtrahend.at[j] = was_held.at[j] != 0 ? free_g : before.at[j] - lost;
        slope.at[j] = was_held.at[j] != 0 ? 0 : slope.at[j] * g.at[j];
        g.at[j] = free_g;
    }
    store_mask(job->held_after + i, &held);
    tile_store(job->free_g + i, g.whole, false);
    tile_store(job->subtrahend + i, subtrahend.whole, false);
    lanes_add(&sums[SUM_HELD], held.whole);
    lanes_add(&sums[SUM_SLOPE], slope.whole);
}

/* 1 where a variable is free, and 0 where it is held. */
TILE_INLINE tile free_entries(const uint8_t *held, size_t i) {
    entries is_free;
    EACH_ENTRY(j) { is_free.at[j] = 1; }
    return held ? tile_add(is_free.whole, -1, load_mask(held + i).whole) : is_free.whole;
}

#endif
