/* The loops that measure a Gram matrix, or a part of one. They are a part of kernel_loops.c. */
#ifndef SECANT_SPACE_GRAM_LOOPS_H
#define SECANT_SPACE_GRAM_LOOPS_H

#include "space/kernels/box_tile.h"

/* Returns the first sum that it has not used. */
TILE_INLINE lane_sums *add_gram_row(lane_sums *sums, const gram_job *job, size_t c, tile is_free,
                                    const tile weights[2], size_t i) {
    const size_t pairs = job->basis.pairs;
    const double *const *columns = job->basis.columns;
    const tile plain = tile_times(is_free, tile_fetch(columns[c] + i, job->basis.far));
    const bool is_step = c < pairs || c > 2 * pairs;
    const tile weighted = job->basis.metric ? tile_times(plain, weights[is_step]) : plain;
    if (c < pairs) {
        add_products(sums, weighted, columns, c + 1, i);
    } else if (!is_step) {
        add_products(sums, plain, columns, pairs, i);
        add_products(sums + pairs, weighted, columns + pairs, c + 1 - pairs, i);
    } else {
        add_products(sums, weighted, columns, pairs, i);
        add_products(sums + pairs, plain, columns + pairs, pairs + 1, i);
        add_products(sums + c, weighted, columns + c, 1, i);
    }
    return sums + c + 1;
}

static void add_gram_tile(lane_sums *sums, const gram_job *job, size_t i) {
    const tile is_free = free_entries(job->fixed, i);
    tile weights[2] = {0}; /* of two gradients, and of two steps */
    if (job->basis.metric) {
        weights[1] = tile_widen(job->basis.metric + i);
        weights[0] = tile_reciprocal(weights[1]);
    }
    for (size_t c = job->first; c < job->last; c++) {
        sums = add_gram_row(sums, job, c, is_free, weights, i);
    }
}

static void gram(const void *work, size_t begin, size_t end, double *totals) {
    const gram_job *job = work;
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, gram_sums(job) * sizeof *sums);
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        if (!job->fixed || !all_are_fixed(job->fixed + i)) {
            add_gram_tile(sums, job, i);
        }
    }
    lanes_total(sums, gram_sums(job), totals);
}

TILE_INLINE tile fetch_column(const kernel_basis *basis, size_t c, bool is_single, size_t i) {
    if (!is_single) {
        return tile_fetch(basis->columns[c] + i, basis->far);
    }
    const float *entries = (const float *)basis->columns[c] + i;
    tile_prefetch((const double *)entries, basis->far);
    return tile_widen(entries);
}

static void products(const void *work, size_t begin, size_t end, double *totals) {
    const products_job job = *(const products_job *)work;
    const size_t pairs = job.basis.pairs;
    const size_t singles = job.single ? 2 * pairs : 0;
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, job.sum_count * sizeof *sums);
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        tile weights[2] = {0}; /* of two gradients, and of two steps */
        if (job.basis.metric) {
            weights[1] = tile_widen(job.basis.metric + i);
            weights[0] = tile_reciprocal(weights[1]);
        }
        lane_sums *sum = sums;
        for (const product_run *run = job.runs; run < job.runs + job.run_count; run++) {
            const bool is_step = run->row < pairs;
            tile row = fetch_column(&job.basis, run->row, run->row < singles, i);
            if (job.basis.metric && is_step == (run->first < pairs)) {
                row = tile_times(row, weights[is_step]);
            }
            for (size_t c = run->first; c < run->last; c++) {
                lanes_add_product(sum++, row, fetch_column(&job.basis, c, c < singles, i));
            }
        }
    }
    lanes_total(sums, job.sum_count, totals);
}

/* A variable that has been fixed for long is 0 in every pair. The few others are gathered into a
 * tile of their own. */
typedef struct {
    _Alignas(64) double entries[2 * SECANT_MAX_MEMORY + 2][KERNEL_TILE];
    _Alignas(64) float metric[KERNEL_TILE];
    const double *columns[2 * SECANT_MAX_MEMORY + 2];
    size_t count;
} gathered_rows;

static void add_gathered(lane_sums *sums, gathered_rows *rows, const gram_job *job) {
    for (; rows->count < KERNEL_TILE; rows->count++) {
        rows->metric[rows->count] = 1;
        for (size_t c = 0; c < job->last; c++) {
            rows->entries[c][rows->count] = 0;
        }
    }
    const kernel_basis basis = {job->basis.pairs, rows->columns,
                                job->basis.metric ? rows->metric : NULL, false};
    add_gram_tile(sums, &(gram_job){basis, job->first, job->last, NULL}, 0);
    rows->count = 0;
}

static void single_gram(const void *work, size_t begin, size_t end, double *totals) {
    const gram_job *job = work;
    const size_t span = 2 * job->basis.pairs;
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, gram_sums(job) * sizeof *sums);
    gathered_rows rows;
    gram_job of_rows = {{job->basis.pairs, rows.columns, NULL, false}, job->first, job->last, NULL};
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        for (size_t c = 0; c < job->last && c < span; c++) {
            tile_put(rows.entries[c], tile_widen((const float *)job->basis.columns[c] + i));
            rows.columns[c] = rows.entries[c];
        }
        rows.columns[span] = job->basis.columns[span] + i;
        of_rows.basis.metric = job->basis.metric ? job->basis.metric + i : NULL;
        add_gram_tile(sums, &of_rows, 0);
    }
    lanes_total(sums, gram_sums(job), totals);
}

/* A bit for each variable of the tile that is fixed, and is not 0 in every column. */
TILE_INLINE uint64_t find_rows(const gram_job *job, size_t i) {
    pack_mask any[TILE_PACKS] = {0};
    for (size_t c = 0; c < job->last; c++) {
        const tile column = tile_fetch(job->basis.columns[c] + i, job->basis.far);
        EACH_PACK(j) { any[j] |= (pack_mask)column.at[j]; }
    }
    pack_mask bit;
    pack_mask bits = {0};
    EACH_ENTRY(k) { bit[k] = 1 << k; }
    EACH_PACK(j) {
        bits |= ((pack)any[j] != 0) & load_mask(job->fixed + i + j * PACK_WIDTH) &
                (bit << (int)(j * PACK_WIDTH));
    }
    return (uint64_t)join_entries(bits);
}

static void fixed_gram(const void *work, size_t begin, size_t end, double *totals) {
    static const uint8_t none_fixed[KERNEL_TILE];
    const gram_job *job = work;
    lane_sums sums[KERNEL_MAX_SUMS];
    memset(sums, 0, gram_sums(job) * sizeof *sums);
    gathered_rows rows;
    rows.count = 0;
    for (size_t c = 0; c < job->last; c++) {
        rows.columns[c] = rows.entries[c];
    }
    for (size_t i = begin; i < end; i += KERNEL_TILE) {
        uint64_t found =
            memcmp(job->fixed + i, none_fixed, KERNEL_TILE) != 0 ? find_rows(job, i) : 0;
        for (; found; found &= found - 1) {
            const size_t row = i + (size_t)__builtin_ctzll(found);
            for (size_t c = 0; c < job->last; c++) {
                rows.entries[c][rows.count] = job->basis.columns[c][row];
            }
            rows.metric[rows.count] = job->basis.metric ? job->basis.metric[row] : 1;
            if (++rows.count == KERNEL_TILE) {
                add_gathered(sums, &rows, job);
            }
        }
    }
    if (rows.count > 0) {
        add_gathered(sums, &rows, job);
    }
    lanes_total(sums, gram_sums(job), totals);
}

#endif
