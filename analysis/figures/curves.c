/* The traces of one problem. */
#include "analysis/figures/chart.h"
#include "analysis/spec/spec.h"
#include "analysis/stats/band.h"
#include "analysis/stats/thin.h"

#include <math.h>

/* A line of more than MOST_PLAIN_ROWS jagged points is solid ink. */
enum { CURVE_POINTS = 600, MOST_PLAIN_ROWS = 300, STRETCHES = 60 };

typedef struct {
    const double *values, *accepted, *evaluations;
    size_t rows;
} trace_column;

static chart_series plain_curve(const trace_column *trace, memory_pool *pool) {
    chart_series series = chart_series_new(CURVE_POINTS, false, pool);
    series.flagged = POOL_ARRAY(pool, bool, CURVE_POINTS);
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

static chart_series banded_curve(const trace_column *trace, memory_pool *pool) {
    chart_series series = chart_series_new(STRETCHES, true, pool);
    band_point band[STRETCHES];
    band_of_series(trace->values, trace->rows, STRETCHES, band);
    for (size_t i = 0; i < STRETCHES; i++) {
        if (isfinite(band[i].middle)) {
            series.x[series.count] = trace->evaluations[band[i].row];
            series.y[series.count] = band[i].middle;
            series.low[series.count] = band[i].low;
            series.high[series.count++] = band[i].high;
        }
    }
    return series;
}

static chart_series curve_of(const study_run *run, const char *column, memory_pool *pool) {
    data_frame frame = {0};
    if (run) {
        source_trace(run->source, run->id, pool, &frame, NULL);
    }
    const trace_column trace = {frame_numbers(&frame, column), frame_numbers(&frame, "accepted"),
                                frame_numbers(&frame, "evaluations"), frame.rows};
    if (!trace.values || !trace.evaluations) {
        return (chart_series){0};
    }
    const bool is_jagged = trace.rows > MOST_PLAIN_ROWS && !g_str_equal(column, "f");
    return (is_jagged ? banded_curve : plain_curve)(&trace, pool);
}

void draw_curves(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    memory_pool *pool = compared->pool;
    comparison_keep_best(compared, USUAL_LINES);
    const char *column = pool_printable(pool, spec_text(compared->spec, "column", "gnorm"));
    line_chart chart = {
        .x = {SCALE_LINEAR, 0, 1, .label = "evaluations"},
        .y = {SCALE_LINEAR, NAN, NAN, .label = column},
        .series = POOL_ARRAY(pool, chart_series, compared->method_count),
        .if_empty = "No trace has this column",
    };
    bool has_band = false;
    for (size_t m = 0; m < compared->method_count; m++) {
        chart.series[m] = curve_of(compared->methods[m].runs[0], column, pool);
        chart_include(&chart, &chart.series[m]);
        has_band |= chart.series[m].low != NULL;
    }
    chart.y.scale = chart.y.low > 0 ? SCALE_LOG10 : SCALE_LINEAR;
    axis_pad(&chart.y, 0.04);
    chart.x.high *= 1.02;
    chart_draw(compared, canvas, &chart);
    const char *problem = comparison_problem(compared, 0)->label;
    figure->title = pool_printf(pool, "%s on %s", column, problem);
    figure->caption = pool_printf(
        pool, "The runs on %s; crosses mark the rejected steps of a short run.%s", problem,
        has_band ? " A long run is drawn as its running median, with a band between the quartiles."
                 : "");
}
