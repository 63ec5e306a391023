/* The loops that measure a Gram matrix, or a part of one. They are a part of kernel_loops.c.
 *
 * It is a matrix product. A slab of entries stays in the second cache, and three rows of it at a
 * time, with their weights, in the first. */
#ifndef SECANT_SPACE_GRAM_LOOPS_H
#define SECANT_SPACE_GRAM_LOOPS_H

#include "space/kernels/stored.h"

enum { MOST_ROWS = 2 * SECANT_MAX_MEMORY + 2, SLAB_ENTRIES = 512, WIDE_SLAB_FROM = 64 };

/* Up to LEFT rows of one kind, and where the entries of each go. */
typedef struct {
    size_t count;
    range columns[LEFT];
    double *totals[LEFT]; /* of its first column */
    const double *entries[LEFT];
} row_block;

/* The weights of a slab's entries in a product of unlike columns, of gradients, and of steps; NULL
 * if they are all 1. */
enum { UNLIKE, OF_GRADIENTS, OF_STEPS, WEIGHINGS };

typedef struct {
    const gram_job *job;
    range slab;
    size_t prefetched; /* columns of the next slab */
    const double *weights[WEIGHINGS];
    _Alignas(64) double room[WEIGHINGS + LEFT][SLAB_ENTRIES + 5 * LANES];
} gram_slab;

static void find_weights(gram_slab *in) {
    const gram_job *job = in->job;
    const float *metric = job->basis.metric;
    in->weights[UNLIKE] = job->fixed ? in->room[UNLIKE] : NULL;
    in->weights[OF_GRADIENTS] = metric ? in->room[OF_GRADIENTS] : in->weights[UNLIKE];
    in->weights[OF_STEPS] = metric ? in->room[OF_STEPS] : in->weights[UNLIKE];
    for (size_t i = in->slab.first; (metric || job->fixed) && i < in->slab.last; i += PACK_WIDTH) {
        const pack is_free = count_of(job->fixed ? ~load_mask(job->fixed + i) : ~(pack_mask){0});
        const pack d = metric_or_ones(metric, i);
        pack_put(in->room[UNLIKE], i - in->slab.first, 0, is_free);
        pack_put(in->room[OF_GRADIENTS], i - in->slab.first, 0, is_free / d);
        pack_put(in->room[OF_STEPS], i - in->slab.first, 0, is_free * d);
    }
}

TILE_INLINE const void *entries_from(const kernel_basis *basis, size_t c, size_t i) {
    return stored_from(basis->columns[c], holds_floats(basis, c), i);
}

static const double *weigh_row(const gram_slab *in, size_t row, const double *weights, double *to) {
    const kernel_basis *basis = &in->job->basis;
    const void *from = entries_from(basis, row, in->slab.first);
    const bool single = holds_floats(basis, row);
    const size_t count = in->slab.last - in->slab.first;
    if (!weights && !single) {
        return from;
    }
    EACH_ROW (i, count) {
        EACH_LANE_PACK(lane) {
            pack entries = stored_at(from, single, i + lane * PACK_WIDTH);
            if (weights) {
                entries *= pack_at(weights, i, lane);
            }
            pack_put(to, i, lane, entries);
        }
    }
    return to;
}

/* Each product's loop fetches one column of the next slab, so that memory works while it does. */
TILE_INLINE const void *next_to_prefetch(gram_slab *in, const void *otherwise) {
    const gram_job *job = in->job;
    const bool is_due = in->prefetched < job->rows.last && length_of(in->slab) >= SLAB_ENTRIES / 2;
    return is_due ? entries_from(&job->basis, in->prefetched++, in->slab.last) : otherwise;
}

TILE_INLINE void add_entries(size_t width, gram_slab *in, const row_block *rows, size_t first,
                             bool single) {
    const kernel_basis *basis = &in->job->basis;
    const void *right[RIGHT];
    lane_sums sums[RIGHT * LEFT] = {0};
    EACH_SUM(c, width) { right[c] = entries_from(basis, first + c, in->slab.first); }
    add_block_products(sums, rows->entries, right, width, single, length_of(in->slab),
                       (fetching){FETCH_NEXT, next_to_prefetch(in, right[0])});
    EACH_SUM(k, width * LEFT) {
        const range wanted = rows->columns[k % LEFT];
        const size_t place = first + k / LEFT - wanted.first;
        if (place < wanted.last - wanted.first) {
            rows->totals[k % LEFT][place] += lane_total(&sums[k]);
        }
    }
}

TILE_INLINE void add_columns(gram_slab *in, const row_block *rows, range columns, bool single) {
    EACH_PART (some, RIGHT, columns.first, columns.last) {
        WITH_WIDTH(length_of(some), add_entries, in, rows, some.first, single);
    }
}

static range overlap(range a, range b) {
    return (range){a.first > b.first ? a.first : b.first, a.last < b.last ? a.last : b.last};
}

static void add_with_kind(gram_slab *in, row_block *rows, size_t first_row, range kind) {
    const kernel_basis *basis = &in->job->basis;
    const range columns =
        overlap(kind, (range){rows->columns[0].first, rows->columns[rows->count - 1].last});
    if (columns.first >= columns.last) {
        return;
    }
    const bool of_steps = is_step_column(basis->pairs, first_row);
    const bool alike = of_steps == is_step_column(basis->pairs, columns.first);
    const double *weights = in->weights[alike ? OF_GRADIENTS + of_steps : UNLIKE];
    for (size_t k = 0; k < LEFT; k++) {
        rows->entries[k] = k < rows->count
                               ? weigh_row(in, first_row + k, weights, in->room[WEIGHINGS + k])
                               : rows->entries[0];
    }
    const bool ends_with_g = columns.last == 2 * basis->pairs + 1;
    const size_t floats_end = basis->single ? columns.last - ends_with_g : columns.first;
    add_columns(in, rows, (range){columns.first, floats_end}, true);
    add_columns(in, rows, (range){floats_end, columns.last}, false);
}

/* Returns where the next row's entries go. */
static double *add_row_block(gram_slab *in, range block, const range kinds[3], double *totals) {
    row_block rows = {0};
    size_t first_row = block.first;
    for (size_t row = block.first; row < block.last; row++) {
        const range columns = gram_row(in->job, row);
        if (columns.first < columns.last) {
            first_row = row - rows.count;
            rows.columns[rows.count] = columns;
            rows.totals[rows.count++] = totals;
            totals += columns.last - columns.first;
        }
    }
    for (size_t kind = 0; rows.count > 0 && kind < 3; kind++) {
        add_with_kind(in, &rows, first_row, kinds[kind]);
    }
    return totals;
}

/* The block that is not full takes the shortest rows. */
static void add_slab(const gram_job *job, range slab, double *totals) {
    const size_t pairs = job->basis.pairs;
    const range kinds[] = {{0, pairs}, {pairs, 2 * pairs + 1}, {2 * pairs + 1, 2 * pairs + 2}};
    gram_slab in;
    in.job = job;
    in.slab = slab;
    in.prefetched = 0;
    find_weights(&in);
    for (size_t kind = 0; kind < 3; kind++) {
        const range rows = overlap(kinds[kind], job->rows);
        for (size_t first = rows.first; first < rows.last;) {
            const size_t last = first + (rows.last - first - 1) % LEFT + 1;
            totals = add_row_block(&in, (range){first, last}, kinds, totals);
            first = last;
        }
    }
}

static void gram(const void *work, size_t begin, size_t end, double *totals) {
    const gram_job *job = work;
    const size_t length = job->rows.last > WIDE_SLAB_FROM ? SLAB_ENTRIES / 2 : SLAB_ENTRIES;
    memset(totals, 0, gram_sums(job) * sizeof *totals);
    EACH_PART (slab, length, begin, end) {
        add_slab(job, slab, totals);
    }
}

/* The fixed variables that count are few, and are gathered into a tile of their own. */
typedef struct {
    _Alignas(64) double entries[MOST_ROWS][KERNEL_TILE];
    _Alignas(64) float metric[KERNEL_TILE];
    size_t variables[KERNEL_TILE], count;
} gathered_variables;

static void gather_column(const fixed_gram_job *job, size_t c, gathered_variables *found) {
    const kernel_basis *basis = &job->gram.basis;
    double *doubles = (double *)basis->columns[c];
    float *floats = (float *)basis->columns[c];
    const bool single = holds_floats(basis, c);
    memset(found->entries[c], 0, sizeof found->entries[c]);
    for (size_t k = 0; k < found->count; k++) {
        const size_t i = found->variables[k];
        found->entries[c][k] = single ? floats[i] : doubles[i];
        if (job->clears && single) {
            floats[i] = 0;
        } else if (job->clears) {
            doubles[i] = 0;
        }
    }
}

static void add_gathered(const fixed_gram_job *job, gathered_variables *found, double *totals) {
    const kernel_basis *basis = &job->gram.basis;
    const double *columns[MOST_ROWS];
    for (size_t c = 0; c < job->gram.rows.last; c++) {
        gather_column(job, c, found);
        columns[c] = found->entries[c];
    }
    for (size_t k = 0; k < KERNEL_TILE; k++) {
        found->metric[k] =
            basis->metric && k < found->count ? basis->metric[found->variables[k]] : 1;
    }
    const gram_job of_tile = {
        {basis->pairs, columns, .metric = found->metric}, job->gram.part, job->gram.rows, NULL};
    add_slab(&of_tile, (range){0, (found->count + LANES - 1) / LANES * LANES}, totals);
    found->count = 0;
}

/* A bit in each byte for eight variables from i. */
TILE_INLINE uint64_t chosen_from(const fixed_gram_job *job, size_t i) {
    uint64_t fixed = 0;
    uint64_t except = 0;
    memcpy(&fixed, job->gram.fixed + i, sizeof fixed);
    if (job->except) {
        memcpy(&except, job->except + i, sizeof except);
    }
    return fixed & ~except;
}

/* A variable that has been fixed for long is 0 in every pair. */
static uint64_t nonzero_from(const gram_job *job, size_t i) {
    pack_mask any[LANE_PACKS] = {0};
    for (size_t c = 0; c < job->rows.last; c++) {
        EACH_LANE_PACK(lane) {
            any[lane] |= (pack_mask)stored_at(job->basis.columns[c], holds_floats(&job->basis, c),
                                              i + lane * PACK_WIDTH);
        }
    }
    uint8_t bytes[LANES];
    uint64_t word = 0;
    EACH_LANE_PACK(lane) { store_mask(bytes + lane * PACK_WIDTH, (pack)any[lane] != 0); }
    memcpy(&word, bytes, sizeof word);
    return word;
}

static void fixed_gram(const void *work, size_t begin, size_t end, double *totals) {
    const fixed_gram_job *job = work;
    gathered_variables found;
    found.count = 0;
    memset(totals, 0, gram_sums(&job->gram) * sizeof *totals);
    for (size_t i = begin; i < end; i += LANES) {
        uint64_t chosen = chosen_from(job, i);
        chosen &= chosen && !job->except ? nonzero_from(&job->gram, i) : chosen;
        for (; chosen; chosen &= chosen - 1) {
            found.variables[found.count] = i + (size_t)__builtin_ctzll(chosen) / 8;
            if (++found.count == KERNEL_TILE) {
                add_gathered(job, &found, totals);
            }
        }
    }
    if (found.count > 0) {
        add_gathered(job, &found, totals);
    }
}

static void products(const void *work, size_t begin, size_t end, double *totals) {
    const products_job job = *(const products_job *)work;
    const size_t pairs = job.basis.pairs;
    lane_sums sums[MOST_PRODUCTS];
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
            tile row = fetch_column(&job.basis, run->row, i);
            if (job.basis.metric && is_step == (run->first < pairs)) {
                row = tile_times(row, weights[is_step]);
            }
            for (size_t c = run->first; c < run->last; c++) {
                lanes_add_product(sum++, row, fetch_column(&job.basis, c, i));
            }
        }
    }
    lanes_total(sums, job.sum_count, totals);
}

#endif
