/* Traces as JSON for the page's curves. Each column is {"x": evaluations, "y": values, "rejected":
 * positions in those two}. A thinned one also has "band": {"x", "low", "middle", "high"}. A list
 * that is missing is the same as in the first column that has it. */
#include "analysis/report/page.h"
#include "analysis/stats/band.h"
#include "analysis/stats/thin.h"
#include "analysis/tables/formats.h"

/* A row takes about 60 bytes. The budget is shared out among the runs, and a trace that needs less
 * than its share leaves the rest to longer ones. */
enum { ROW_BUDGET = 150000, MOST_ROWS = 5000, FEWEST_ROWS = 40, MOST_THINNED = 1000 };

/* Past this size, the page takes no more traces. */
enum { MOST_TRACE_BYTES = 12 << 20 };

/* Every other column is drawn, and so a plugin's own values are too. */
static const char *const undrawn[] = {"iteration", "evaluations", "accepted", "seconds",
                                      "step_norm", "sigma",       "pairs",    NULL};

typedef struct {
    const data_frame *trace;
    size_t limit;
    bool has_rows, has_band; /* whether an earlier column gave their x */
    GString *out;
} trace_writer;

static size_t rows_for_each_trace(const GArray *runs) {
    size_t limit = MOST_ROWS;
    for (; limit > FEWEST_ROWS; limit -= limit / 10) {
        double rows = 0;
        for (size_t i = 0; i < runs->len; i++) {
            const study_run *run = g_array_index(runs, study_run *, i);
            rows += fmin(run->recorded.costs[COST_ITERATIONS] + 1, (double)limit);
        }
        if (rows <= ROW_BUDGET) {
            break;
        }
    }
    return limit;
}

static void append_rows(const frame_column *column, const size_t *rows, size_t count, int digits,
                        GString *out) {
    g_string_append_c(out, '[');
    for (size_t i = 0; i < count; i++) {
        page_append_number(g_string_append(out, i ? "," : ""), frame_number(column, rows[i]),
                           digits);
    }
    g_string_append_c(out, ']');
}

static void append_places(const trace_writer *writer, const size_t *kept, size_t count) {
    const bool is_whole = count == writer->trace->rows;
    const double *accepted = is_whole ? frame_numbers(writer->trace, "accepted") : NULL;
    GString *out = g_string_append(writer->out, ",\"x\":");
    append_rows(frame_find(writer->trace, "evaluations"), kept, count, 15, out);
    g_string_append(out, ",\"rejected\":[");
    for (size_t i = 0, listed = 0; accepted && i < count; i++) {
        if (accepted[kept[i]] == 0) {
            g_string_append_printf(out, "%s%zu", listed++ ? "," : "", i);
        }
    }
    g_string_append_c(out, ']');
}

static void append_band(trace_writer *writer, const frame_column *column) {
    static const char *const names[] = {"low", "middle", "high"};
    const size_t count = MIN(writer->limit / 4, (size_t)MOST_THINNED);
    g_autofree band_point *band = g_new(band_point, count);
    g_autofree size_t *rows = g_new(size_t, count);
    band_of_series(column->numbers, writer->trace->rows, count, band);
    GString *out = g_string_append(writer->out, ",\"band\":{");
    for (size_t k = 0; k < G_N_ELEMENTS(names); k++) {
        g_string_append_printf(out, "%s\"%s\":[", k ? "," : "", names[k]);
        for (size_t i = 0; i < count; i++) {
            const double values[] = {band[i].low, band[i].middle, band[i].high};
            page_append_number(g_string_append(out, i ? "," : ""), values[k], 4);
            rows[i] = band[i].row;
        }
        g_string_append_c(out, ']');
    }
    if (!writer->has_band) {
        append_rows(frame_find(writer->trace, "evaluations"), rows, count, 15,
                    g_string_append(out, ",\"x\":"));
    }
    writer->has_band = true;
    g_string_append_c(out, '}');
}

/* f only falls, and needs no band. It is drawn less its lowest value, so it needs every digit. */
static void append_column(trace_writer *writer, const frame_column *column) {
    const size_t rows = writer->trace->rows;
    const bool is_whole = rows <= writer->limit;
    const bool is_f = g_str_equal(column->name, "f");
    const size_t thinned = CLAMP(writer->limit / (is_f ? 2 : 8), THIN_LEAST_LIMIT, MOST_THINNED);
    size_t kept[MOST_ROWS];
    const size_t count = thin_series(column->numbers, rows, is_whole ? rows : thinned, kept);
    append_rows(column, kept, count, is_f ? 15 : 4, g_string_append(writer->out, ":{\"y\":"));
    if (!is_whole || !writer->has_rows) {
        append_places(writer, kept, count);
    }
    writer->has_rows = true;
    if (!is_whole && !is_f) {
        append_band(writer, column);
    }
    g_string_append_c(writer->out, '}');
}

/* A trace that cannot be read is left out, and the page says so where it would be drawn. */
static void append_trace(const study_run *run, size_t position, size_t limit, GString *out) {
    memory_pool *pool = pool_new();
    data_frame trace;
    if (source_trace(run->source, run->id, pool, &trace, NULL) == SECANT_OK && trace.rows > 0) {
        trace_writer writer = {&trace, limit, false, false, out};
        g_string_append_printf(out, "<script type=\"application/json\" id=\"trace-%zu\">{",
                               position);
        for (size_t i = 0; i < trace.column_count; i++) {
            const frame_column *column = &trace.columns[i];
            if (!g_strv_contains(undrawn, column->name) && frame_has_value(&trace, column)) {
                append_json_text(g_string_append(out, writer.has_rows ? "," : ""), column->name);
                append_column(&writer, column);
            }
        }
        g_string_append(out, "}</script>\n");
    }
    pool_free(pool);
}

size_t page_append_traces(const GArray *runs, size_t *whole_rows, GString *out) {
    *whole_rows = rows_for_each_trace(runs);
    const size_t start = out->len;
    size_t traced = 0;
    for (; traced < runs->len && out->len - start < MOST_TRACE_BYTES; traced++) {
        append_trace(g_array_index(runs, study_run *, traced), traced, *whole_rows, out);
    }
    return traced;
}
