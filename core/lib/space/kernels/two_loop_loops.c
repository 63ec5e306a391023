/* Compiled once for each instruction set and precision, which TWO_LOOP_KERNELS names.
 *
 * Each loop is short enough to keep its sums in registers. They take turns on a chunk, which stays
 * in the first cache. Sums of `real` run over one block, and are then added in double precision. */
#include "space/kernels/columns.h"
#include "space/kernels/two_loop_kernels.h"

#define EACH_WIDE_PACK(h) _Pragma("GCC unroll 2") for (size_t h = 0; (h) < WIDE_PACKS; (h)++)

TILE_INLINE const wide_pack *wide_at(const double *vector, size_t i, size_t lane) {
    return (const wide_pack *)(vector + i) + lane * WIDE_PACKS;
}

TILE_INLINE pack metric_at(const float *metric, size_t i, size_t lane) {
    return pack_of_floats(metric + i + lane * PACK_WIDTH);
}

TILE_INLINE const float *metric_from(const kernel_basis *basis, size_t first) {
    static const _Alignas(64) float ones[CHUNK_ENTRIES] = {[0 ... CHUNK_ENTRIES - 1] = 1};
    return basis->metric ? basis->metric + first : ones;
}

TILE_INLINE tile tile_of_gradient(const double *g, size_t i, double inverse_unit) {
    tile entries;
    EACH_PACK(j) {
        wide_pack scaled[WIDE_PACKS];
        EACH_WIDE_PACK(h) { scaled[h] = in_unit(wide_at(g, i, j)[h], inverse_unit); }
        entries.at[j] = pack_of_doubles(scaled);
    }
    return entries;
}

/* Without a stored pair, products with the newest are not used, so any vector will do. */
TILE_INLINE const real *newest(const kernel_basis *basis, size_t column, const void *otherwise) {
    return basis->pairs > 0 ? (const void *)basis->columns[column] : otherwise;
}

TILE_INLINE void to_reals(size_t count, const double *from, real *to) {
    for (size_t c = 0; c < count; c++) {
        to[c] = (real)from[c];
    }
}

/* The pass after the evaluation. */

typedef struct {
    wide_pack at[LANE_PACKS][WIDE_PACKS];
} wide_sums;

/* Without a y to write, it only makes new_g. */
LOOP void make_y(size_t count, const double *g, const double *g_trial, double inverse_unit, real *y,
                 real *new_g, wide_sums *plain_gg) {
    wide_sums gg = *plain_gg;
    EACH_ROW (i, count) {
        EACH_LANE_PACK(lane) {
            wide_pack after[WIDE_PACKS];
            wide_pack change[WIDE_PACKS];
            EACH_WIDE_PACK(h) {
                const wide_pack entries = wide_at(g_trial, i, lane)[h];
                gg.at[lane][h] += entries * entries;
                after[h] = in_unit(entries, inverse_unit);
                change[h] = after[h] - in_unit(wide_at(g, i, lane)[h], inverse_unit);
            }
            pack_put(new_g, i, lane, pack_of_doubles(after));
            if (y) {
                pack_put(y, i, lane, pack_of_doubles(change));
            }
        }
    }
    *plain_gg = gg;
}

LOOP void measure_with_s(size_t count, const real *s, const real *y, const real *g,
                         const real *older_y, lane_sums *own) {
    lane_sums sy = own[PAIR_SY], sg = own[PAIR_SG], absolute = own[PAIR_ABSOLUTE_SY],
              with_older = own[PAIR_S_OLDER_Y], ss = own[PAIR_PLAIN_SS];
    EACH_ROW (i, count) {
        EACH_LANE_PACK(lane) {
            const pack of_s = pack_at(s, i, lane);
            const pack product = of_s * pack_at(y, i, lane);
            sy.at[lane] += product;
            absolute.at[lane] += pack_abs(product);
            sg.at[lane] += of_s * pack_at(g, i, lane);
            with_older.at[lane] += of_s * pack_at(older_y, i, lane);
            ss.at[lane] += of_s * of_s;
        }
    }
    own[PAIR_SY] = sy, own[PAIR_SG] = sg, own[PAIR_ABSOLUTE_SY] = absolute;
    own[PAIR_S_OLDER_Y] = with_older, own[PAIR_PLAIN_SS] = ss;
}

LOOP void measure_gradients(size_t count, const float *metric, const real *y, const real *g,
                            const real *older_y, lane_sums *own) {
    lane_sums yy = own[PAIR_YY], gg = own[PAIR_GG], with_older = own[PAIR_Y_OLDER_Y],
              plain_yy = own[PAIR_PLAIN_YY];
    EACH_ROW (i, count) {
        EACH_LANE_PACK(lane) {
            const pack inverse = 1 / metric_at(metric, i, lane);
            const pack weighted = pack_at(y, i, lane) * inverse;
            yy.at[lane] += weighted * pack_at(y, i, lane);
            plain_yy.at[lane] += pack_at(y, i, lane) * pack_at(y, i, lane);
            with_older.at[lane] += weighted * pack_at(older_y, i, lane);
            gg.at[lane] += pack_at(g, i, lane) * inverse * pack_at(g, i, lane);
        }
    }
    own[PAIR_YY] = yy, own[PAIR_GG] = gg, own[PAIR_Y_OLDER_Y] = with_older;
    own[PAIR_PLAIN_YY] = plain_yy;
}

LOOP void measure_steps(const short_pair_job *job, const real *g, range group, range chunk,
                        lane_sums *sums) {
    add_group_products(sums, WITH_BOTH, (const real *)job->y + chunk.first, g, job->basis.columns,
                       group, chunk);
}

static void start_pair(const short_pair_job *job, range chunk, real *g, lane_sums *own,
                       wide_sums *plain_gg) {
    const size_t pairs = job->basis.pairs;
    const size_t i = chunk.first;
    const size_t count = chunk.last - i;
    const real *older_y = newest(&job->basis, pairs, job->s) + i;
    real *y = (real *)job->y + i;
    make_y(count, job->basis.columns[2 * pairs] + i, job->g_trial + i, 1 / job->unit,
           job->has_y ? NULL : y, g, plain_gg);
    measure_with_s(count, (const real *)job->s + i, y, g, older_y, own);
    measure_gradients(count, metric_from(&job->basis, i), y, g, older_y, own);
}

static void pair_block(const short_pair_job *job, range block, double *totals) {
    const size_t pairs = job->basis.pairs;
    _Alignas(64) real new_g[BLOCK_ENTRIES];
    wide_sums plain_gg = {0};
    lane_sums sums[SHORT_PAIR_SUMS + 2 * SECANT_MAX_MEMORY];
    memset(sums, 0, (SHORT_PAIR_SUMS + 2 * pairs) * sizeof *sums);
    EACH_GROUP (group, pairs) {
        EACH_CHUNK (chunk, block, job->basis.far) {
            real *g = new_g + (pairs > MOST_STREAMS ? chunk.first - block.first : 0);
            if (group.first == 0) {
                start_pair(job, chunk, g, sums, &plain_gg);
            }
            measure_steps(job, g, group, chunk, sums + SHORT_PAIR_SUMS);
        }
    }
    add_totals(sums, SHORT_PAIR_SUMS + 2 * pairs, totals);
    double lanes[LANES];
    memcpy(lanes, &plain_gg, sizeof lanes);
    totals[PAIR_PLAIN_GG] += total_of_lanes(lanes);
}

static void short_pair(const void *work, size_t begin, size_t end, double *totals) {
    const short_pair_job *job = work;
    const unsigned mode = flush_underflow();
    memset(totals, 0, (SHORT_PAIR_SUMS + 2 * job->basis.pairs) * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        pair_block(job, block, totals);
    }
    restore_underflow(mode);
}

/* The pass between the two loops. */

LOOP void mix_pair(const adjacent_mix mixes[2], range chunk) {
    const adjacent_mix of_s = mixes[0], of_y = mixes[1];
    for (size_t i = chunk.first; i < chunk.last; i += LANES) {
        EACH_LANE_PACK(lane) {
            pack_put(of_s.newest, i, lane,
                     (real)of_s.own * pack_at(of_s.newest, i, lane) +
                         (real)of_s.of_older * pack_at(of_s.older, i, lane));
            pack_put(of_y.newest, i, lane,
                     (real)of_y.own * pack_at(of_y.newest, i, lane) +
                         (real)of_y.of_older * pack_at(of_y.older, i, lane));
        }
    }
}

static void prepare_chunk(const residual_job *job, range chunk, double *totals) {
    if (job->mixes[0].newest) {
        mix_pair(job->mixes, chunk);
    }
    if (job->piece) {
        const size_t count = (chunk.last < job->n ? chunk.last : job->n) - chunk.first;
        totals[RESIDUAL_PIECE] += job->piece(job->user, chunk.first, count, job->basis.metric);
        totals[RESIDUAL_OUT_OF_RANGE] +=
            is_out_of_range(job->basis.metric, chunk.first, chunk.last);
    }
}

/* Adds a group's terms to q, which starts as g. */
LOOP void add_to_q(const residual_job *job, const real *of_y, range group, range chunk) {
    real *q = job->r;
    const double *const *y = job->basis.columns + job->basis.pairs;
    const double *g = y[job->basis.pairs];
    const double inverse_unit = 1 / job->unit;
    EACH_TILE (i, chunk) {
        const tile sum = group.first > 0 ? tile_load(q + i) : tile_of_gradient(g, i, inverse_unit);
        tile_put(q + i, add_group(sum, y, of_y, group, i));
    }
}

/* Turns q into r = D⁻¹q, and writes D⁻¹. */
LOOP void precondition(size_t count, const float *metric, const real *s, real *r, real *inverse,
                       lane_sums *own) {
    lane_sums qr = own[RESIDUAL_QR], ss = own[RESIDUAL_SS];
    EACH_ROW (i, count) {
        EACH_LANE_PACK(lane) {
            const pack d = metric_at(metric, i, lane);
            const pack of_d = 1 / d;
            const pack q = pack_at(r, i, lane);
            ss.at[lane] += pack_at(s, i, lane) * d * pack_at(s, i, lane);
            qr.at[lane] += q * of_d * q;
            pack_put(r, i, lane, q * of_d);
            pack_put(inverse, i, lane, of_d);
        }
    }
    own[RESIDUAL_QR] = qr, own[RESIDUAL_SS] = ss;
}

/* `inverse` is D⁻¹, from the start of the chunk. */
LOOP void measure_y(const residual_job *job, const real *inverse, range group, range chunk,
                    lane_sums *sums) {
    const real *r = (const real *)job->r + chunk.first;
    const double *const *y = job->basis.columns + job->basis.pairs;
    const size_t squared = job->squares < group.last ? job->squares : group.last;
    const size_t split = squared > group.first ? squared : group.first;
    add_group_products(sums, WITH_U_AND_SQUARE, r, inverse, y, (range){group.first, split}, chunk);
    add_group_products(sums, WITH_U, r, NULL, y, (range){split, group.last}, chunk);
}

/* The last group is measured while it is in the first cache, and the others from the second. */
static void residual_block(const residual_job *job, const real *of_y, range block, double *totals) {
    const size_t pairs = job->basis.pairs;
    _Alignas(64) real block_inverse[BLOCK_ENTRIES];
    lane_sums sums[RESIDUAL_SUMS + 2 * SECANT_MAX_MEMORY];
    memset(sums, 0, (RESIDUAL_SUMS + 2 * pairs) * sizeof *sums);
    range unmeasured = {0};
    EACH_GROUP (group, pairs) {
        EACH_CHUNK (chunk, block, job->basis.far) {
            const size_t i = chunk.first;
            if (group.first == 0) {
                prepare_chunk(job, chunk, totals);
            }
            add_to_q(job, of_y, group, chunk);
            if (group.last == pairs) {
                real *inverse = block_inverse + (group.first > 0 ? i - block.first : 0);
                precondition(chunk.last - i, metric_from(&job->basis, i),
                             newest(&job->basis, 0, job->r) + i, (real *)job->r + i, inverse, sums);
                measure_y(job, inverse, group, chunk, sums + RESIDUAL_SUMS);
            }
        }
        unmeasured.last = group.first;
    }
    measure_y(job, block_inverse, unmeasured, block, sums + RESIDUAL_SUMS);
    add_totals(sums, RESIDUAL_SUMS + 2 * pairs, totals);
}

static void form_residual(const void *work, size_t begin, size_t end, double *totals) {
    const residual_job *job = work;
    const unsigned mode = flush_underflow();
    real of_y[SECANT_MAX_MEMORY];
    to_reals(job->basis.pairs, job->of_y, of_y);
    memset(totals, 0, (RESIDUAL_SUMS + 2 * job->basis.pairs) * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        residual_block(job, of_y, block, totals);
    }
    restore_underflow(mode);
}

/* The pass before the evaluation. */

LOOP void add_to_s(const short_step_job *job, const real *of_s, range group, range chunk) {
    const double *const *columns = job->basis.columns;
    const real own = group.first == 0 ? (real)job->of_itself : 1;
    real *s = job->s;
    EACH_TILE (i, chunk) {
        tile sum = tile_load(s + i);
        EACH_PACK(j) { sum.at[j] *= own; }
        tile_put(s + i, add_group(sum, columns, of_s, group, i));
    }
}

LOOP void take_step(const short_step_job *job, range chunk, lane_sums *own) {
    const size_t first = chunk.first;
    const real *s = (const real *)job->s + first;
    const real *older = newest(&job->basis, 0, job->s) + first;
    const float *metric = metric_from(&job->basis, first);
    static const _Alignas(64) double origin[CHUNK_ENTRIES];
    const double *x = job->x ? job->x + first : origin;
    double *x_trial = job->x_trial + first;
    const double unit = job->unit;
    const bool far = job->basis.far && job->x;
    lane_sums ss = own[STEP_SS], with_older = own[STEP_S_OLDER_S];
    EACH_ROW (i, chunk.last - first) {
        EACH_LANE_PACK(lane) {
            const pack weighted = pack_at(s, i, lane) * metric_at(metric, i, lane);
            ss.at[lane] += weighted * pack_at(s, i, lane);
            with_older.at[lane] += weighted * pack_at(older, i, lane);
        }
        EACH_SUM(k, LANES / WIDE_WIDTH) {
            const size_t at = i + k * WIDE_WIDTH;
            wide_store(x_trial + at, *wide_at(x, at, 0) + wide_of_reals(s + at, unit), far);
        }
    }
    own[STEP_SS] = ss, own[STEP_S_OLDER_S] = with_older;
}

static void step_block(const short_step_job *job, const real *of_s, range block, double *totals) {
    lane_sums own[SHORT_STEP_SUMS] = {0};
    EACH_GROUP (group, job->terms) {
        EACH_CHUNK (chunk, block, job->basis.far) {
            add_to_s(job, of_s, group, chunk);
            if (group.last == job->terms) {
                take_step(job, chunk, own);
            }
        }
    }
    add_totals(own, SHORT_STEP_SUMS, totals);
}

static void short_step(const void *work, size_t begin, size_t end, double *totals) {
    const short_step_job *job = work;
    const unsigned mode = flush_underflow();
    real of_s[SECANT_MAX_MEMORY];
    to_reals(job->terms, job->of_s, of_s);
    memset(totals, 0, SHORT_STEP_SUMS * sizeof *totals);
    EACH_BLOCK (block, begin, end) {
        step_block(job, of_s, block, totals);
    }
    stores_done(job->basis.far);
    restore_underflow(mode);
}

/* The pass that combines pairs. */

TILE_INLINE tile add_terms(const kernel_term *terms, size_t count, size_t i) {
    tile sum = {0};
    for (size_t t = 0; t < count; t++) {
        const kernel_term term = terms[t];
        sum = tile_add(sum, (real)term.weight,
                       term.g_unit != 0 ? tile_of_gradient(term.vector, i, 1 / term.g_unit)
                                        : tile_load((const real *)term.vector + i));
    }
    return sum;
}

TILE_INLINE tile mix(const kernel_mix *of, const float *metric, bool is_step, size_t i) {
    const tile own = add_terms(of->terms, of->own, i);
    if (of->own == of->count) {
        return own;
    }
    tile rest = add_terms(of->terms + of->own, of->count - of->own, i);
    if (metric) {
        const tile d = tile_widen(metric + i);
        rest = tile_times(rest, is_step ? tile_reciprocal(d) : d);
    }
    return tile_add(own, 1, rest);
}

static void combine(const void *work, size_t begin, size_t end, double *totals) {
    (void)totals;
    const combine_job job = *(const combine_job *)work;
    const unsigned mode = flush_underflow();
    for (size_t i = begin; i < end; i += TILE_ENTRIES) {
        const tile s = mix(&job.s, job.metric, true, i);
        const tile y = mix(&job.y, job.metric, false, i);
        tile_put((real *)job.s.to + i, s);
        tile_put((real *)job.y.to + i, y);
    }
    restore_underflow(mode);
}

/* The passes of a change of D that may wait. */

static void survey(const void *work, size_t begin, size_t end, double *totals) {
    const survey_job job = *(const survey_job *)work;
    memset(totals, 0, SURVEY_SUMS * sizeof *totals);
    EACH_BLOCK (block, begin, job.former ? end : begin) {
        lane_sums sums[3] = {0};
        EACH_ROW (i, length_of(block)) {
            EACH_LANE_PACK(lane) {
                const pack after = metric_at(job.metric + block.first, i, lane);
                const pack before = metric_at(job.former + block.first, i, lane);
                const pack change = (after - before) / (after + before);
                sums[0].at[lane] += change;
                sums[1].at[lane] += change * change;
                const pack excess = pack_abs(change) - (real)job.most;
                sums[2].at[lane] += excess + pack_abs(excess);
            }
        }
        add_totals(sums, 3, totals + SUM_OF_CHANGES);
    }
    totals[SUM_OUT_OF_RANGE] = is_out_of_range(job.metric, begin, end);
}

static void squares(const void *work, size_t begin, size_t end, double *totals) {
    const kernel_basis basis = *(const kernel_basis *)work;
    const unsigned mode = flush_underflow();
    totals[0] = totals[1] = 0;
    EACH_BLOCK (block, begin, end) {
        const real *s = (const real *)basis.columns[0] + block.first;
        const real *y = (const real *)basis.columns[basis.pairs] + block.first;
        lane_sums sums[2] = {0};
        EACH_ROW (i, length_of(block)) {
            EACH_LANE_PACK(lane) {
                const pack d = metric_at(basis.metric + block.first, i, lane);
                sums[0].at[lane] += pack_at(s, i, lane) * d * pack_at(s, i, lane);
                sums[1].at[lane] += pack_at(y, i, lane) / d * pack_at(y, i, lane);
            }
        }
        add_totals(sums, 2, totals);
    }
    restore_underflow(mode);
}

const struct two_loop_kernels TWO_LOOP_KERNELS = {short_pair, form_residual, short_step,
                                                  combine,    survey,        squares};
