/* Traces, with a panel for each problem. */
#include "analysis/figures/chart.h"
#include "analysis/results/descent.h"
#include "analysis/spec/spec.h"
#include "analysis/stats/band.h"
#include "analysis/stats/thin.h"
#include "analysis/text/label.h"

#include <math.h>

/* A line of more than MOST_PLAIN_ROWS jagged points is solid ink. */
enum { CURVE_POINTS = 600, MOST_PLAIN_ROWS = 300, STRETCHES = 60 };

enum { MOST_PANELS = 12 };

typedef struct {
    const double *values, *accepted, *evaluations;
    size_t rows;
} trace_column;

static chart_series plain_curve(const comparison *compared, const contender *method,
                                const trace_column *trace) {
    chart_series series = chart_series_new(compared, method, CURVE_POINTS, false);
    series.flagged = POOL_ARRAY(compared->pool, bool, CURVE_POINTS);
    const double *accepted = trace->rows <= MOST_PLAIN_ROWS ? trace->accepted : NULL;
    size_t kept[CURVE_POINTS];
    const size_t count = thin_series(trace->values, trace->rows, CURVE_POINTS, kept);
    for (size_t i = 0; i < count; i++) {
        if (isfinite(trace->values[kept[i]])) {
            series.x[series.count] = trace->evaluations[kept[i]];
            series.y[series.count] = trace->values[kept[i]];
            series.flagged[series.count++] = accepted && accepted[kept[i]] == 0;
        }
    }
    return series;
}

/* It starts and ends where the run did. */
static chart_series banded_curve(const comparison *compared, const contender *method,
                                 const trace_column *trace) {
    band_point band[STRETCHES + 2];
    chart_series series = chart_series_new(compared, method, G_N_ELEMENTS(band), true);
    const double first = trace->values[0];
    const double last = trace->values[trace->rows - 1];
    band[0] = (band_point){0, first, first, first};
    band[STRETCHES + 1] = (band_point){trace->rows - 1, last, last, last};
    band_of_series(trace->values, trace->rows, STRETCHES, band + 1);
    for (size_t i = 0; i < G_N_ELEMENTS(band); i++) {
        if (isfinite(band[i].middle)) {
            series.x[series.count] = trace->evaluations[band[i].row];
            series.y[series.count] = band[i].middle;
            series.low[series.count] = band[i].low;
            series.high[series.count++] = band[i].high;
        }
    }
    return series;
}

/* Whether the column is "f - f*", however it is spaced. */
static bool is_gap(const char *column) {
    return g_regex_match_simple("^f *(-|−) *f\\*$", column, 0, 0);
}

/* `shift` is taken from each value. */
static chart_series curve_of(const comparison *compared, const contender *method, size_t c,
                             const char *column, double shift) {
    data_frame frame = {0};
    if (method->runs[c]) {
        source_trace(method->runs[c]->source, method->runs[c]->id, compared->pool, &frame, NULL);
    }
    const frame_column *found =
        is_gap(column) ? trace_judged_f(&frame) : frame_find(&frame, column);
    trace_column trace = {found ? found->numbers : NULL, frame_numbers(&frame, "accepted"),
                          frame_numbers(&frame, "evaluations"), frame.rows};
    if (!trace.values || !trace.evaluations) {
        return chart_series_new(compared, method, 0, false);
    }
    for (size_t row = 0; row < trace.rows; row++) {
        found->numbers[row] -= shift;
    }
    const bool is_jagged = trace.rows > MOST_PLAIN_ROWS && !is_gap(column) &&
                           !g_str_equal(column, "f") && !g_str_equal(column, "true_f");
    return (is_jagged ? banded_curve : plain_curve)(compared, method, &trace);
}

static double least_f(const comparison *compared, size_t c) {
    double least = NAN;
    for (size_t m = 0; m < compared->method_count; m++) {
        study_run *run = compared->methods[m].runs[c];
        const run_descent *descent = run ? study_descent(compared->study, run, NULL) : NULL;
        least = fmin(least, descent ? descent->least : NAN);
    }
    return least;
}

static const char *column_label(const char *column) {
    static const char *const labels[][2] = {
        {"f", FORMULA("f")},
        {"gnorm", FORMULA("\\|g\\|")},
        {"rho", FORMULA("\\rho")},
        {"zeta", FORMULA("\\zeta")},
        {"zeta_c", FORMULA("\\zeta^c")},
        {"true_f", "true " FORMULA("f")},
        {"true_zeta", "true " FORMULA("\\zeta")},
        {"true_zeta_c", "true " FORMULA("\\zeta^c")},
        {"model_error", FORMULA("\\|B - H\\| / \\|H\\|")},
        {"sigma", FORMULA("\\sigma")},
        {"lambda_min", FORMULA("\\lambda_{\\min}")},
        {"lambda_max", FORMULA("\\lambda_{\\max}")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        if (g_str_equal(column, labels[i][0])) {
            return labels[i][1];
        }
    }
    return is_gap(column) ? FORMULA("f - f^*") : column;
}

/* Whether some drawn run has a true f, or else a true curvature. */
static bool has_truth(const comparison *compared, bool of_f) {
    for (size_t m = 0; m < compared->method_count; m++) {
        for (size_t p = 0; p < MIN(compared->problems.count, (size_t)MOST_PANELS); p++) {
            study_run *run = compared->methods[m].runs[p * compared->starts.count];
            const run_descent *descent = run ? study_descent(compared->study, run, NULL) : NULL;
            if (descent && (of_f ? descent->is_true : descent->curvature != NULL)) {
                return true;
            }
        }
    }
    return false;
}

static bool draws_true_curvature(const comparison *compared, const char *column) {
    return (g_str_equal(column, "zeta") || g_str_equal(column, "zeta_c")) &&
           has_truth(compared, false);
}

/* The panel has its scale already, so a true value that is negative falls to its foot. */
static void add_true_curves(const comparison *compared, size_t c, const char *column,
                            line_chart *chart) {
    for (size_t m = 0; m < compared->method_count; m++) {
        const contender *method = &compared->methods[m];
        chart_series *series = &chart->series[chart->count++];
        *series = curve_of(compared, method, c, pool_printf(compared->pool, "true_%s", column), 0);
        series->label = pool_printf(compared->pool, "%s, true", method->label);
        series->style = style_of_series(compared->study->methods[method->index].style, true);
        series->style.marker.hollow = !series->style.marker.hollow;
        series->flagged = NULL;
        chart_include(chart, series);
    }
}

/* From the problem's first start. A gap of 0 falls to the foot of its logarithmic axis. */
static line_chart panel_of(const comparison *compared, size_t p, const char *column) {
    const size_t c = p * compared->starts.count;
    const bool gap = is_gap(column);
    const double shift = gap ? spec_number(compared->spec, "f_star", least_f(compared, c)) : 0;
    line_chart chart = {
        .x = {SCALE_LINEAR, 0, 1, .label = "evaluations", .is_whole = true},
        .y = {gap ? SCALE_LOG10 : SCALE_LINEAR, NAN, NAN, .label = column_label(column)},
        .series = POOL_ARRAY(compared->pool, chart_series, 2 * compared->method_count),
        .count = compared->method_count,
        .name = compared->problems.count > 1 ? comparison_problem(compared, p)->label : NULL,
        .if_empty = "No such column",
    };
    for (size_t m = 0; m < chart.count; m++) {
        chart.series[m] = curve_of(compared, &compared->methods[m], c, column, shift);
        chart_include(&chart, &chart.series[m]);
    }
    chart.y.scale = chart.y.low > 0 ? SCALE_LOG10 : SCALE_LINEAR;
    if (draws_true_curvature(compared, column)) {
        add_true_curves(compared, c, column, &chart);
    }
    axis_pad(&chart.y, 0.04);
    chart.x.high *= 1.02;
    return chart;
}

static const char *caption_of(const comparison *compared, const line_chart *panels, size_t count,
                              const char *column) {
    GString *text = pool_string(compared->pool);
    if (count < compared->problems.count) {
        g_string_append_printf(text, "The first %zu are drawn; `problems` chooses. ", count);
    }
    const double given = spec_number(compared->spec, "f_star", NAN);
    if (is_gap(column) && isnan(given)) {
        g_string_append(text, "f* is the least f of the runs in a panel. ");
    } else if (is_gap(column)) {
        g_string_append_printf(text, "f* is %.15g. ", given);
    }
    if (is_gap(column) && has_truth(compared, true)) {
        g_string_append(text, "f is the true f where a run has that. ");
    }
    if (draws_true_curvature(compared, column)) {
        g_string_append(text, "Dotted lines are the true curvature, which lies at the foot of a "
                              "logarithmic axis where it is not positive. ");
    }
    bool has_band = false;
    for (size_t i = 0; i < count * compared->method_count; i++) {
        has_band |=
            panels[i / compared->method_count].series[i % compared->method_count].low != NULL;
    }
    g_string_append_printf(
        text, "Crosses mark the rejected steps of a short run.%s",
        has_band ? " A long run is drawn as its running median, with a band between the quartiles."
                 : "");
    return text->str;
}

void draw_curves(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    memory_pool *pool = compared->pool;
    const char *column = pool_printable(pool, spec_text(compared->spec, "column", "gnorm"));
    const size_t count = MIN(compared->problems.count, (size_t)MOST_PANELS);
    line_chart *panels = POOL_ARRAY(pool, line_chart, count);
    for (size_t p = 0; p < count; p++) {
        panels[p] = panel_of(compared, p, column);
    }
    chart_draw(compared, canvas, panels, count);
    figure->title = pool_printf(pool, "%s on %s", column_label(column),
                                count > 1 ? pool_printf(pool, "%zu problems", count)
                                          : comparison_problem(compared, 0)->label);
    figure->caption = caption_of(compared, panels, count, column);
}
