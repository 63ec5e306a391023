#include "analysis/figures/chart.h"

#include <math.h>

enum { SAMPLE_WIDTH = 28, LEGEND_GAP = 14, LEGEND_ROW = 14, MARKERS = 6 };

typedef struct {
    const char **labels;
    const line_style *styles;
    size_t columns;
    double column_width;
} legend_layout;

static bool claim(bool *taken, size_t style) {
    const bool was_free = !taken[style];
    taken[style] = true;
    return was_free;
}

/* A method keeps its look from figure to figure, unless another in this one has the same. */
static const line_style *choose_styles(const comparison *compared) {
    const result_study *study = compared->study;
    const size_t count = compared->method_count;
    line_style *styles = POOL_ARRAY(compared->pool, line_style, count);
    bool *taken = POOL_ARRAY(compared->pool, bool, study->method_count + 1);
    bool *styled = POOL_ARRAY(compared->pool, bool, count);
    for (size_t m = 0; m < count; m++) {
        const contender *method = &compared->methods[m];
        const size_t known = study->method_count <= STYLE_COUNT
                                 ? method->index + 1
                                 : study->methods[method->index].style;
        styled[m] = method->added || (known > 0 && claim(taken, known));
        styles[m] = method->added ? style_of_added(count - 1 - m) : style_of_series(known - 1);
    }
    for (size_t m = 0, next = 1; m < count; m++) {
        if (!styled[m]) {
            while (!claim(taken, next)) {
                next++;
            }
            styles[m] = style_of_series(next - 1);
            study->methods[compared->methods[m].index].style = next;
        }
    }
    return styles;
}

static legend_layout lay_out_legend(const comparison *compared, figure_canvas *canvas) {
    const double room = FIGURE_WIDTH - MARGIN;
    const double sample = SAMPLE_WIDTH + 5 + LEGEND_GAP;
    legend_layout legend = {POOL_ARRAY(compared->pool, const char *, compared->method_count),
                            choose_styles(compared), 1, 0};
    for (size_t m = 0; m < compared->method_count; m++) {
        legend.labels[m] =
            canvas_fit(canvas, compared->methods[m].label, (text_style){0}, room - sample);
        const double width = canvas_text_width(canvas, legend.labels[m], (text_style){0});
        legend.column_width = fmax(legend.column_width, width + sample);
    }
    const size_t most = (size_t)fmax(1, room / legend.column_width);
    const size_t rows = MAX((compared->method_count + most - 1) / most, 1);
    legend.columns = MAX((compared->method_count + rows - 1) / rows, 1);
    return legend;
}

static void draw_legend(const comparison *compared, figure_canvas *canvas,
                        const legend_layout *legend, double top) {
    const double width = (double)legend->columns * legend->column_width - LEGEND_GAP;
    const double left = fmin(PLOT_LEFT + (FIGURE_WIDTH - MARGIN - PLOT_LEFT - width) / 2,
                             FIGURE_WIDTH - MARGIN - width);
    for (size_t m = 0; m < compared->method_count; m++) {
        const line_style style = legend->styles[m];
        const size_t row = m / legend->columns;
        const point at = {left + (double)(m % legend->columns) * legend->column_width,
                          top + ((double)row + 0.5) * LEGEND_ROW};
        canvas_line(canvas, (point[]){at, {at.x + SAMPLE_WIDTH, at.y}}, 2, &style);
        canvas_marker(canvas, (point){at.x + SAMPLE_WIDTH / 2.0, at.y}, style.marker, style.colour);
        canvas_text(canvas, (point){at.x + SAMPLE_WIDTH + 5, at.y}, legend->labels[m],
                    (text_style){0});
    }
}

static point place_of(const line_chart *chart, const chart_series *series, size_t i) {
    return (point){axis_place(&chart->x, series->x[i]), axis_place(&chart->y, series->y[i])};
}

static size_t curve_path(const line_chart *chart, const chart_series *series, point *path) {
    for (size_t i = 0; i < series->count; i++) {
        path[i] = place_of(chart, series, i);
    }
    return series->count;
}

/* Steps beyond either end of the axis are not drawn, or they would seem to happen at its edge. */
static size_t step_path(const line_chart *chart, const chart_series *series, point *path) {
    size_t i = 0;
    path[0] = (point){chart->x.from, chart->y.from};
    if (series->count > 0 && series->x[0] <= chart->x.high) {
        path[0].x = place_of(chart, series, 0).x;
    }
    for (; i < series->count && series->x[i] < chart->x.low; i++) {
        path[0] = place_of(chart, series, i);
    }
    size_t count = 1;
    for (; i < series->count && series->x[i] <= chart->x.high; i++, count += 2) {
        path[count + 1] = place_of(chart, series, i);
        path[count] = (point){path[count + 1].x, path[count - 1].y};
    }
    path[count] = (point){chart->x.to, path[count - 1].y};
    return count + 1;
}

/* `phase` staggers the methods' markers, so that lines that coincide can still be told apart. */
static void draw_markers(figure_canvas *canvas, const point *path, size_t count, double phase,
                         const line_style *style) {
    if (count == 1) {
        canvas_marker(canvas, path[0], style->marker, style->colour);
    }
    for (size_t k = 0, i = 1; k < MARKERS && count > 1; k++) {
        const double x =
            path[0].x + ((double)k + phase) / MARKERS * (path[count - 1].x - path[0].x);
        while (i + 1 < count && path[i].x <= x) {
            i++;
        }
        const double share = fmin(fmax((x - path[i - 1].x) / (path[i].x - path[i - 1].x), 0), 1);
        const double y = path[i - 1].y + share * (path[i].y - path[i - 1].y);
        canvas_marker(canvas, (point){x, y}, style->marker, style->colour);
    }
}

static void draw_cross(figure_canvas *canvas, point at, rgb colour) {
    canvas_segment(canvas, (point){at.x - 2, at.y - 2}, (point){at.x + 2, at.y + 2}, colour, 0.7);
    canvas_segment(canvas, (point){at.x - 2, at.y + 2}, (point){at.x + 2, at.y - 2}, colour, 0.7);
}

chart_series chart_series_new(size_t count, bool has_band, memory_pool *pool) {
    return (chart_series){.x = POOL_ARRAY(pool, double, count),
                          .y = POOL_ARRAY(pool, double, count),
                          .low = has_band ? POOL_ARRAY(pool, double, count) : NULL,
                          .high = has_band ? POOL_ARRAY(pool, double, count) : NULL};
}

void chart_include(line_chart *chart, const chart_series *series) {
    for (size_t i = 0; i < series->count; i++) {
        axis_include(&chart->x, series->x[i]);
        axis_include(&chart->y, series->low ? series->low[i] : series->y[i]);
        axis_include(&chart->y, series->high ? series->high[i] : series->y[i]);
    }
}

static void draw_band(figure_canvas *canvas, const line_chart *chart, const chart_series *series,
                      rgb colour) {
    point *outline = g_new(point, 2 * series->count + 1);
    for (size_t i = 0; i < series->count; i++) {
        const double x = axis_place(&chart->x, series->x[i]);
        outline[i] = (point){x, axis_place(&chart->y, series->low[i])};
        outline[2 * series->count - 1 - i] = (point){x, axis_place(&chart->y, series->high[i])};
    }
    canvas_tint(canvas, outline, 2 * series->count, colour);
    g_free(outline);
}

static void draw_series(figure_canvas *canvas, const line_chart *chart, const chart_series *series,
                        line_style style, double phase) {
    const bool is_jagged = !chart->steps && !chart->marks_points && !series->low;
    style.width *= is_jagged ? 0.55 : 1; /* or it would clot */
    point *path = g_new0(point, 2 * series->count + 2);
    const size_t count = (chart->steps ? step_path : curve_path)(chart, series, path);
    canvas_line(canvas, path, count, &style);
    if (!chart->marks_points) {
        draw_markers(canvas, path, count, phase, &style);
    }
    for (size_t i = 0; i < series->count; i++) {
        if (chart->marks_points) {
            canvas_marker(canvas, path[i], style.marker, style.colour);
        } else if (series->flagged && series->flagged[i]) {
            draw_cross(canvas, path[i], style.colour);
        }
    }
    g_free(path);
}

void chart_draw(const comparison *compared, figure_canvas *canvas, line_chart *chart) {
    const legend_layout legend = lay_out_legend(compared, canvas);
    const size_t rows = (compared->method_count + legend.columns - 1) / legend.columns;
    const double legend_top = PLOT_TOP + PLOT_HEIGHT + AXIS_DEPTH;
    canvas_begin(canvas, FIGURE_WIDTH, legend_top + (double)rows * LEGEND_ROW + 4);
    chart->x.from = PLOT_LEFT;
    chart->x.to = FIGURE_WIDTH - MARGIN;
    chart->y.from = PLOT_TOP + PLOT_HEIGHT;
    chart->y.to = PLOT_TOP;
    axis_draw_y(canvas, &chart->y, &chart->x);
    if (chart->x_falls) {
        chart->x.from = chart->x.to;
        chart->x.to = PLOT_LEFT;
    }
    axis_draw_x(canvas, &chart->x, &chart->y);
    size_t points = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        if (chart->series[m].low) {
            draw_band(canvas, chart, &chart->series[m], legend.styles[m].colour);
        }
        points += chart->series[m].count;
    }
    for (size_t m = compared->method_count; m-- > 0;) {
        draw_series(canvas, chart, &chart->series[m], legend.styles[m],
                    ((double)m + 0.5) / (double)compared->method_count);
    }
    if (points == 0) {
        axis_note(canvas, &chart->x, &chart->y, chart->if_empty);
    }
    draw_legend(compared, canvas, &legend, legend_top);
}
