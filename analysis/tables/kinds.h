/* The tables that can be made of a comparison, and of the records behind it. */
#ifndef SECANT_ANALYSIS_TABLE_KINDS_H
#define SECANT_ANALYSIS_TABLE_KINDS_H

#include "analysis/compare/measures.h"
#include "analysis/compare/words.h"
#include "analysis/tables/table.h"

/* The table of the spec's `kind`, with its title and caption. The comparison must have cases. */
data_table *table_of(comparison *compared);

/* NULL past the last kind. */
const char *table_kind_name(size_t index);

static inline cell_format cost_format(cost_kind kind) {
    return kind >= COST_SECONDS ? CELL_REAL : CELL_COUNT;
}

/* Each fills in one kind. */
void fill_ratios(comparison *compared, data_table *table);
void fill_totals(comparison *compared, data_table *table);
void fill_spread(comparison *compared, data_table *table);
void fill_problems(comparison *compared, data_table *table);
void fill_minima(comparison *compared, data_table *table);
void fill_failures(comparison *compared, data_table *table);
void fill_refused(comparison *compared, data_table *table);
void fill_equal_f(comparison *compared, data_table *table);
void fill_accuracy(comparison *compared, data_table *table);
void fill_families(comparison *compared, data_table *table);
void fill_by_setting(comparison *compared, data_table *table);
void fill_by_transform(comparison *compared, data_table *table);
void fill_final_f(comparison *compared, data_table *table);
void fill_counts(comparison *compared, data_table *table);
void fill_curvature(comparison *compared, data_table *table);
void fill_early(comparison *compared, data_table *table);

/* `runs` holds study_run pointers. The first has every column of /runs; the second is for reading.
 */
data_table *table_of_records(const result_study *study, const GArray *runs, memory_pool *pool);
data_table *table_of_runs(const result_study *study, const GArray *runs, memory_pool *pool);

data_table *table_of_settings(const result_study *study, memory_pool *pool);

/* The file's attributes, less the long ones: `config` and `report`. */
data_table *table_of_provenance(const result_source *source, memory_pool *pool);

/* With `brief`, leaves out the columns that hold no value. */
data_table *table_of_trace(const data_frame *trace, bool brief, memory_pool *pool);

#endif
