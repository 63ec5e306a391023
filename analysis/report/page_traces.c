/* Traces as JSON for the page's curves. Each column is {"x": evaluations, "y": values, "rejected":
 * positions in those two}. A thinned one has its last rows whole, from the evaluation "wholeFrom"
 * on, and for the others "band": {"x", "low", "middle", "high"}. A list that is missing is the same
 * as in the first column that has it. */
#include "analysis/report/page.h"
#include "analysis/stats/band.h"
#include "analysis/stats/thin.h"
#include "analysis/tables/formats.h"

/* A row takes about 75 bytes. The budget is shared out among the runs, and a trace that needs less
 * than its share leaves the rest to longer ones. */
enum { ROW_BUDGET = 120000, MOST_ROWS = 5000, FEWEST_ROWS = 40, MOST_THINNED = 1000 };

/* A thinned trace keeps a quarter of its share, and no more than this, for its last rows. */
enum { MOST_LAST_ROWS = 200 };

enum { LEAST_DIGITS = 4 };

/* Past this size, the page takes no more traces. */
enum { MOST_TRACE_BYTES = 12 << 20 };

/* Every other column is drawn, and so a plugin's own values are too. */
static const char *const undrawn[] = {"iteration", "evaluations", "accepted", "seconds",
                                      "step_norm", "sigma",       "pairs",    NULL};

typedef struct {
    const data_frame *trace;
    size_t limit;
    size_t thinned;          /* the rows before those that are all kept */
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

/* Enough to tell the value from its neighbours, however little they differ. */
static int digits_for(const double *values, size_t count, size_t i) {
    double gap = INFINITY;
    for (size_t k = i ? i - 1 : 1; k < count && k <= i + 1; k += 2) {
        gap = values[k] != values[i] ? fmin(gap, fabs(values[k] - values[i])) : gap;
    }
    return (int)fmin(fmax(log10(fabs(values[i]) / gap) + 3, LEAST_DIGITS), ALL_DIGITS);
}

/* With 0 for `digits`, each value gets those that it needs. */
static void append_values(const double *values, size_t count, int digits, GString *out) {
    g_string_append_c(out, '[');
    for (size_t i = 0; i < count; i++) {
        page_append_number(g_string_append(out, i ? "," : ""), values[i],
                           digits ? digits : digits_for(values, count, i));
    }
    g_string_append_c(out, ']');
}

static void append_rows(const frame_column *column, const size_t *rows, size_t count, int digits,
                        GString *out) {
    double *values = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        values[i] = frame_number(column, rows[i]);
    }
    append_values(values, count, digits, out);
    g_free(values);
}

static void append_places(const trace_writer *writer, const size_t *kept, size_t count) {
    const double *accepted = frame_numbers(writer->trace, "accepted");
    const frame_column *evaluations = frame_find(writer->trace, "evaluations");
    GString *out = g_string_append(writer->out, ",\"x\":");
    append_rows(evaluations, kept, count, ALL_DIGITS, out);
    if (writer->thinned > 0) {
        page_append_number(g_string_append(out, ",\"wholeFrom\":"),
                           frame_number(evaluations, writer->thinned), ALL_DIGITS);
    }
    g_string_append(out, ",\"rejected\":[");
    for (size_t i = 0, listed = 0; accepted && i < count; i++) {
        if (kept[i] >= writer->thinned && accepted[kept[i]] == 0) {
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
    g_autofree double *values = g_new(double, count);
    band_of_series(column->numbers, writer->thinned, count, band);
    GString *out = g_string_append(writer->out, ",\"band\":{");
    for (size_t k = 0; k < G_N_ELEMENTS(names); k++) {
        for (size_t i = 0; i < count; i++) {
            values[i] = (double[]){band[i].low, band[i].middle, band[i].high}[k];
            rows[i] = band[i].row;
        }
        g_string_append_printf(out, "%s\"%s\":", k ? "," : "", names[k]);
        append_values(values, count, 0, out);
    }
    if (!writer->has_band) {
        append_rows(frame_find(writer->trace, "evaluations"), rows, count, ALL_DIGITS,
                    g_string_append(out, ",\"x\":"));
    }
    writer->has_band = true;
    g_string_append_c(out, '}');
}

/* f seldom rises, and needs no band. It is drawn less its lowest value, so it needs every digit. */
static void append_column(trace_writer *writer, const frame_column *column) {
    const bool is_f = g_str_equal(column->name, "f") || g_str_equal(column->name, "true_f");
    const size_t most = CLAMP(writer->limit / (is_f ? 2 : 8), THIN_LEAST_LIMIT, MOST_THINNED);
    size_t kept[MOST_ROWS];
    size_t count = thin_series(column->numbers, writer->thinned, most, kept);
    for (size_t row = writer->thinned; row < writer->trace->rows; row++) {
        kept[count++] = row;
    }
    append_rows(column, kept, count, is_f ? ALL_DIGITS : 0,
                g_string_append(writer->out, ":{\"y\":"));
    if (writer->thinned > 0 || !writer->has_rows) {
        append_places(writer, kept, count);
    }
    writer->has_rows = true;
    if (writer->thinned > 0 && !is_f) {
        append_band(writer, column);
    }
    g_string_append_c(writer->out, '}');
}

/* A trace that cannot be read is left out, and the page says so where it would be drawn. */
static void append_trace(const study_run *run, size_t position, size_t limit, GString *out) {
    memory_pool *pool = pool_new();
    data_frame trace;
    if (source_trace(run->source, run->id, pool, &trace, NULL) == SECANT_OK && trace.rows > 0) {
        const size_t last_rows =
            trace.rows <= limit ? trace.rows : MIN(limit / 4, (size_t)MOST_LAST_ROWS);
        trace_writer writer = {&trace, limit, trace.rows - last_rows, false, false, out};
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
