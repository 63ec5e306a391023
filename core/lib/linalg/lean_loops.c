/* Compiled once for each instruction set and precision, which LEAN_KERNELS names. Sums of `real`
 * run over one block, and are then added up in double precision. */
#include "linalg/columns.h"
#include "linalg/lean_kernels.h"

#define EACH_WIDE_PACK(h) _Pragma("GCC unroll 2") for (size_t h = 0; (h) < WIDE_PACKS; (h)++)

TILE_INLINE pack pack_at(const void *vector, size_t i, size_t j) {
    return ((const pack *)((const real *)vector + i))[j];
}

TILE_INLINE void pack_put(void *vector, size_t i, size_t j, pack value) {
    ((pack *)((real *)vector + i))[j] = value;
}

TILE_INLINE const wide_pack *wide_at(const double *vector, size_t i, size_t j) {
    return (const wide_pack *)(vector + i) + j * WIDE_PACKS;
}

TILE_INLINE pack metric_at(const float *metric, size_t i, size_t j) {
    if (!metric) {
        return (pack){0} + 1;
    }
    return pack_of_floats(metric + i + j * PACK_WIDTH);
}

TILE_INLINE pack inverse_at(const float *metric, size_t i, size_t j) {
    if (!metric) {
        return (pack){0} + 1;
    }
    return 1 / metric_at(metric, i, j);
}

/* Without a stored pair, products with the newest are not used, so any vector will do. */
TILE_INLINE const void *newest(const kernel_basis *basis, size_t column, const void *otherwise) {
    return basis->pairs > 0 ? basis->columns[column] : otherwise;
}

typedef struct {
    lane_sums of[LEAN_PLAIN_GG];
    wide_pack plain_gg[LANE_PACKS][WIDE_PACKS];
} pair_sums;

/* Leaves the tile of g_trial, in the unit of y, in `narrow_g`. */
TILE_INLINE void make_y(const lean_pair_job *job, size_t i, real *narrow_g, pair_sums *own) {
    const size_t pairs = job->basis.pairs;
    const double *g = job->basis.columns[2 * pairs];
    const void *older = newest(&job->basis, pairs, job->s);
    const double inverse_unit = 1 / job->unit;
    EACH_LANE_PACK(lane) {
        pack sum[LEAN_PLAIN_GG];
        wide_pack plain_gg[WIDE_PACKS];
        EACH_SUM(k, LEAN_PLAIN_GG) { sum[k] = own->of[k].at[lane]; }
        EACH_WIDE_PACK(h) { plain_gg[h] = own->plain_gg[lane][h]; }
        EACH_PACK_OF_LANE(j, lane) {
            const wide_pack *g_trial = wide_at(job->g_trial, i, j);
            wide_pack change[WIDE_PACKS];
            EACH_WIDE_PACK(h) {
                change[h] = g_trial[h] - wide_at(g, i, j)[h];
                plain_gg[h] += g_trial[h] * g_trial[h];
            }
            const pack new_g = pack_of_doubles(g_trial, inverse_unit);
            const pack y = pack_of_doubles(change, inverse_unit);
            const pack s = pack_at(job->s, i, j);
            const pack inverse = inverse_at(job->basis.metric, i, j);
            sum[LEAN_SY] += s * y;
            sum[LEAN_SG] += s * new_g;
            sum[LEAN_ABSOLUTE_SY] += pack_abs(s * y);
            sum[LEAN_YY] += y * inverse * y;
            sum[LEAN_GG] += new_g * inverse * new_g;
            sum[LEAN_Y_OLDER_Y] += y * inverse * pack_at(older, i, j);
            sum[LEAN_S_OLDER_Y] += s * pack_at(older, i, j);
            pack_put(job->y, i, j, y);
            pack_put(narrow_g, 0, j, new_g);
        }
        EACH_SUM(k, LEAN_PLAIN_GG) { own->of[k].at[lane] = sum[k]; }
        EACH_WIDE_PACK(h) { own->plain_gg[lane][h] = plain_gg[h]; }
    }
}

TILE_INLINE void pair_block(const lean_pair_job *job, range block, double *totals) {
    const size_t pairs = job->basis.pairs;
    _Alignas(64) real narrow_g[BLOCK_ENTRIES];
    pair_sums own = {0};
    lane_sums sums[2 * SECANT_MAX_MEMORY];
    memset(sums, 0, 2 * pairs * sizeof *sums);
    EACH_GROUP (group, pairs) {
        EACH_TILE (i, block) {
            real *g = narrow_g + (pairs > MOST_STREAMS ? i - block.first : 0);
            if (group.first == 0) {
                make_y(job, i, g, &own);
            }
            add_group_products(sums, (const real *)job->y + i, g, job->basis.columns, group, i);
        }
    }
    add_totals(own.of, LEAN_PLAIN_GG, totals);
    add_totals(sums, 2 * pairs, totals + LEAN_PAIR_SUMS);
    double lanes[LANES];
    memcpy(lanes, own.plain_gg, sizeof lanes);
    totals[LEAN_PLAIN_GG] += total_of_lanes(lanes);
}

static void lean_pair(const void *work, size_t begin, size_t end, double *totals) {
    const lean_pair_job job = *(const lean_pair_job *)work;
    const unsigned mode = flush_underflow();
    memset(totals, 0, (LEAN_PAIR_SUMS + 2 * job.basis.pairs) * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        pair_block(&job, block, totals);
    }
    restore_underflow(mode);
}

TILE_INLINE void mix_block(lean_mix mix, range block) {
    for (size_t i = block.first; mix.newest && i < block.last; i += PACK_WIDTH) {
        pack_put(mix.newest, i, 0,
                 (real)mix.own * pack_at(mix.newest, i, 0) +
                     (real)mix.of_older * pack_at(mix.older, i, 0));
    }
}

TILE_INLINE void prepare_block(const lean_middle_job *job, range block, double *totals) {
    mix_block(job->mixes[0], block);
    mix_block(job->mixes[1], block);
    if (job->piece) {
        const size_t count = (block.last < job->n ? block.last : job->n) - block.first;
        totals[MIDDLE_PIECE] += job->piece(job->user, block.first, count, job->basis.metric);
        totals[MIDDLE_OUT_OF_RANGE] +=
            count_out_of_range(job->basis.metric, block.first, block.last);
    }
}

TILE_INLINE tile start_of_q(const lean_middle_job *job, size_t i) {
    tile g;
    EACH_PACK(j) {
        g.at[j] =
            pack_of_doubles(wide_at(job->basis.columns[2 * job->basis.pairs], i, j), 1 / job->unit);
    }
    return g;
}

/* Writes r = D⁻¹q, and leaves D⁻¹ in `inverse`. */
TILE_INLINE void precondition(const lean_middle_job *job, tile q, size_t i, real *inverse,
                              lane_sums *own) {
    const void *s = newest(&job->basis, 0, job->r);
    EACH_LANE_PACK(lane) {
        pack qr = own[MIDDLE_QR].at[lane];
        pack ss = own[MIDDLE_SS].at[lane];
        EACH_PACK_OF_LANE(j, lane) {
            const pack of_metric = inverse_at(job->basis.metric, i, j);
            ss += pack_at(s, i, j) * metric_at(job->basis.metric, i, j) * pack_at(s, i, j);
            qr += q.at[j] * of_metric * q.at[j];
            pack_put(job->r, i, j, q.at[j] * of_metric);
            pack_put(inverse, 0, j, of_metric);
        }
        own[MIDDLE_QR].at[lane] = qr;
        own[MIDDLE_SS].at[lane] = ss;
    }
}

TILE_INLINE void measure_y(lane_sums *sums, const lean_middle_job *job, const real *inverse,
                           range group, size_t i) {
    const double *const *columns = job->basis.columns + job->basis.pairs;
    EACH_LANE_PACK(lane) {
        const tile r = tile_load((const real *)job->r + i);
        const tile weight = tile_load(inverse);
        for (size_t c = group.first; c < group.last; c++) {
            const tile y = tile_of_column(columns, c, i);
            pack with_r = sums[2 * c].at[lane];
            pack square = sums[2 * c + 1].at[lane];
            EACH_PACK_OF_LANE(j, lane) {
                with_r += r.at[j] * y.at[j];
                square += weight.at[j] * y.at[j] * y.at[j];
            }
            sums[2 * c].at[lane] = with_r;
            sums[2 * c + 1].at[lane] = square;
        }
    }
}

/* The last group is measured while its tile is in the first cache, and the others from the second.
 */
TILE_INLINE void middle_block(const lean_middle_job *job, const real *of_y, range block,
                              double *totals) {
    const size_t pairs = job->basis.pairs;
    _Alignas(64) real inverse[BLOCK_ENTRIES];
    lane_sums own[MIDDLE_PIECE] = {0};
    lane_sums sums[2 * SECANT_MAX_MEMORY];
    memset(sums, 0, 2 * pairs * sizeof *sums);
    size_t unmeasured = 0;
    EACH_GROUP (group, pairs) {
        EACH_TILE (i, block) {
            tile q = group.first == 0 ? start_of_q(job, i) : tile_load((real *)job->r + i);
            q = add_group(q, job->basis.columns + pairs, of_y, group, i);
            if (group.last < pairs) {
                tile_put((real *)job->r + i, q);
                continue;
            }
            real *here = inverse + (group.first > 0 ? i - block.first : 0);
            precondition(job, q, i, here, own);
            measure_y(sums, job, here, group, i);
        }
        unmeasured = group.first;
    }
    EACH_GROUP (group, unmeasured) {
        for (size_t i = block.first; unmeasured > 0 && i < block.last; i += TILE_ENTRIES) {
            measure_y(sums, job, inverse + (i - block.first), group, i);
        }
    }
    add_totals(own, MIDDLE_PIECE, totals);
    add_totals(sums, 2 * pairs, totals + MIDDLE_SUMS);
}

TILE_INLINE void to_reals(size_t count, const double *from, real *to) {
    for (size_t c = 0; c < count; c++) {
        to[c] = (real)from[c];
    }
}

static void lean_middle(const void *work, size_t begin, size_t end, double *totals) {
    const lean_middle_job job = *(const lean_middle_job *)work;
    const unsigned mode = flush_underflow();
    real of_y[SECANT_MAX_MEMORY];
    to_reals(job.basis.pairs, job.of_y, of_y);
    memset(totals, 0, (MIDDLE_SUMS + 2 * job.basis.pairs) * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        prepare_block(&job, block, totals);
        middle_block(&job, of_y, block, totals);
    }
    restore_underflow(mode);
}

/* The tile of s is also in memory by now, from where it widens faster. */
TILE_INLINE void take_step(const lean_step_job *job, tile s, size_t i, lane_sums *own) {
    const void *older = newest(&job->basis, 0, job->s);
    EACH_PACK(j) {
        const pack weighted = s.at[j] * metric_at(job->basis.metric, i, j);
        own[STEP_SS].at[j % LANE_PACKS] += weighted * s.at[j];
        own[STEP_S_OLDER_S].at[j % LANE_PACKS] += weighted * pack_at(older, i, j);
    }
    for (size_t k = i; k < i + TILE_ENTRIES; k += WIDE_WIDTH) {
        wide_store(job->x_trial + k,
                   *wide_at(job->x, k, 0) + wide_of_reals((const real *)job->s + k, job->unit),
                   job->basis.far);
    }
}

TILE_INLINE void step_block(const lean_step_job *job, const real *of_s, range block,
                            double *totals) {
    lane_sums own[LEAN_STEP_SUMS] = {0};
    EACH_GROUP (group, job->terms) {
        EACH_TILE (i, block) {
            tile s = tile_load((real *)job->s + i);
            if (group.first == 0) {
                EACH_PACK(j) { s.at[j] *= (real)job->of_itself; }
            }
            s = add_group(s, job->basis.columns, of_s, group, i);
            tile_put((real *)job->s + i, s);
            if (group.last == job->terms) {
                take_step(job, s, i, own);
            }
        }
    }
    add_totals(own, LEAN_STEP_SUMS, totals);
}

static void lean_step(const void *work, size_t begin, size_t end, double *totals) {
    const lean_step_job job = *(const lean_step_job *)work;
    const unsigned mode = flush_underflow();
    real of_s[SECANT_MAX_MEMORY];
    to_reals(job.terms, job.of_s, of_s);
    memset(totals, 0, LEAN_STEP_SUMS * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        step_block(&job, of_s, block, totals);
    }
    stores_done(job.basis.far);
    restore_underflow(mode);
}

const struct lean_kernels LEAN_KERNELS = {lean_pair, lean_middle, lean_step};
