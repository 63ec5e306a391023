/* Tables that show what the file holds, with no comparison. */
#include "analysis/tables/kinds.h"
#include "support/number.h"

#include <math.h>
#include <string.h>

static cell_format format_of(const frame_column *column) {
    if (column->type == FRAME_REAL) {
        return g_str_equal(column->name, "f") || g_str_equal(column->name, "true_f") ? CELL_PRECISE
                                                                                     : CELL_REAL;
    }
    return column->type == FRAME_TEXT ? CELL_TEXT : CELL_COUNT;
}

/* The columns of all the files; one that is text in any of them is text. */
static void add_record_columns(const result_study *study, data_table *table) {
    json_t *formats = pool_json(table->pool, json_object());
    for (size_t s = 0; s < study->source_count; s++) {
        const data_frame *runs = &study->sources[s].runs;
        for (size_t i = 0; i < runs->column_count; i++) {
            const frame_column *column = &runs->columns[i];
            if (column->type == FRAME_TEXT || !json_object_get(formats, column->name)) {
                json_object_set_new(formats, column->name, json_integer(format_of(column)));
            }
        }
    }
    const char *name = NULL;
    json_t *format = NULL;
    json_object_foreach(formats, name, format) {
        table_add_column(table, name, (cell_format)json_integer_value(format));
    }
}

/* Beside a newer file, an older one has its counts too. */
static double record_number(const study_run *run, const char *column) {
    for (cost_kind kind = COST_VALUES; kind <= COST_JACOBIANS; kind++) {
        if (g_str_equal(column, cost_name(kind))) {
            return run->recorded.costs[kind];
        }
    }
    return source_number(run->source, column, run->row);
}

static void add_record(const result_study *study, const study_run *run, data_table *table) {
    for (size_t i = 0; i < table->columns->len; i++) {
        const table_column *heading = table_column_at(table, i);
        const frame_column *column = frame_find(&run->source->runs, heading->header);
        const double number = record_number(run, heading->header);
        char digits[NUMBER_TEXT_SIZE];
        if (strcmp(heading->header, "method") == 0) {
            table_add_text(table, study->methods[run->method].name);
        } else if (heading->format != CELL_TEXT) {
            table_add_number(table, number);
        } else if (isnan(number)) {
            table_add_text(table, frame_text(column, run->row));
        } else {
            table_add_text(table, pool_printable(table->pool, number_format(number, digits)));
        }
    }
}

data_table *table_of_records(const result_study *study, const GArray *runs, memory_pool *pool) {
    data_table *table = table_new(pool);
    add_record_columns(study, table);
    for (size_t i = 0; i < runs->len; i++) {
        add_record(study, g_array_index(runs, study_run *, i), table);
    }
    return table;
}

static cost_set further_counts(const GArray *runs) {
    cost_set counts = 0;
    for (size_t i = 0; i < runs->len; i++) {
        counts |= outcome_further_counts(&g_array_index(runs, study_run *, i)->recorded);
    }
    return counts;
}

static void add_optional_columns(const result_study *study, cost_set counts, data_table *table) {
    if (study->replicate_count > 1) {
        table_add_column(table, "replicate", CELL_COUNT);
    }
    if (study->has_true_f) {
        table_add_column(table, "true_f", CELL_PRECISE);
    }
    for (cost_kind kind = 0; kind < COST_KINDS; kind++) {
        if (cost_is_in(counts, kind)) {
            table_add_column(table, cost_name(kind), CELL_COUNT);
        }
    }
    if (cost_is_in(counts, COST_SOLVES)) {
        table_add_column(table, "preconditioner_seconds", CELL_REAL);
    }
}

static void add_optional_cells(const result_study *study, const study_run *run, cost_set counts,
                               data_table *table) {
    if (study->replicate_count > 1) {
        table_add_number(table, study->replicates[run->start]);
    }
    if (study->has_true_f) {
        table_add_number(table, source_number(run->source, "true_f", run->row));
    }
    for (cost_kind kind = 0; kind < COST_KINDS; kind++) {
        if (cost_is_in(counts, kind)) {
            table_add_number(table, run->recorded.costs[kind]);
        }
    }
    if (cost_is_in(counts, COST_SOLVES)) {
        table_add_number(table, source_number(run->source, "preconditioner_seconds", run->row));
    }
}

data_table *table_of_runs(const result_study *study, const GArray *runs, memory_pool *pool) {
    static const table_column columns[] = {
        {"problem", CELL_TEXT}, {"n", CELL_COUNT},          {"method", CELL_TEXT},
        {"status", CELL_TEXT},  {"iterations", CELL_COUNT}, {"evaluations", CELL_COUNT},
        {"f", CELL_PRECISE},    {"gnorm", CELL_REAL},       {"seconds", CELL_REAL},
        {"id", CELL_TEXT},
    };
    data_table *table = table_new(pool);
    g_array_append_vals(table->columns, columns, G_N_ELEMENTS(columns));
    const cost_set counts = further_counts(runs);
    add_optional_columns(study, counts, table);
    for (size_t i = 0; i < runs->len; i++) {
        const study_run *run = g_array_index(runs, study_run *, i);
        table_add_text(table, study->problems[run->problem].label);
        table_add_number(table, study->problems[run->problem].n);
        table_add_text(table, study->methods[run->method].name);
        table_add_text(table, run->status);
        table_add_number(table, run->recorded.costs[COST_ITERATIONS]);
        table_add_number(table, run->recorded.costs[COST_EVALUATIONS]);
        table_add_number(table, run->seen_f);
        table_add_number(table, run->gnorm);
        table_add_number(table, run->recorded.costs[COST_SECONDS]);
        table_add_text(table, run->id);
        add_optional_cells(study, run, counts, table);
    }
    return table;
}

data_table *table_of_settings(const result_study *study, memory_pool *pool) {
    data_table *table = table_new(pool);
    table_add_column(table, "method", CELL_TEXT);
    table_add_column(table, "settings", CELL_TEXT);
    for (size_t m = 0; m < study->method_count; m++) {
        if (!study->methods[m].hidden) {
            table_add_text(table, study->methods[m].name);
            table_add_text(table, study->methods[m].settings);
        }
    }
    return table;
}

data_table *table_of_provenance(const result_source *source, memory_pool *pool) {
    data_table *table = table_new(pool);
    table_add_column(table, "attribute", CELL_TEXT);
    table_add_column(table, "value", CELL_TEXT);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(source->attributes, name, value) {
        if (strcmp(name, "config") != 0 && strcmp(name, "report") != 0) {
            table_add_text(table, name);
            table_add_text(table, json_string_value(value));
        }
    }
    return table;
}

/* As frame_column. Readers get the true f beside f. */
static GArray *trace_columns(const data_frame *trace, bool brief, memory_pool *pool) {
    GArray *shown = pool_list(pool, sizeof(frame_column));
    guint after_f = 0;
    for (size_t i = 0; i < trace->column_count; i++) {
        const frame_column *column = &trace->columns[i];
        if (!brief || frame_has_value(trace, column)) {
            const bool moves = brief && g_str_equal(column->name, "true_f");
            g_array_insert_vals(shown, moves ? after_f : shown->len, column, 1);
            after_f = g_str_equal(column->name, "f") ? shown->len : after_f;
        }
    }
    return shown;
}

data_table *table_of_trace(const data_frame *trace, bool brief, memory_pool *pool) {
    data_table *table = table_new(pool);
    const GArray *shown = trace_columns(trace, brief, pool);
    for (guint i = 0; i < shown->len; i++) {
        const frame_column *column = &g_array_index(shown, frame_column, i);
        table_add_column(table, column->name, format_of(column));
    }
    for (size_t row = 0; row < trace->rows; row++) {
        for (guint i = 0; i < shown->len; i++) {
            const frame_column *column = &g_array_index(shown, frame_column, i);
            table_add_cell(table, (table_cell){.text = column->texts ? column->texts[row] : NULL,
                                               .number = frame_number(column, row)});
        }
    }
    table->if_empty = "The file holds no iteration of this run.";
    return table;
}
