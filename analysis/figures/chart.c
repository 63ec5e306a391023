#include "analysis/figures/chart.h"

#include "analysis/figures/legend.h"
#include "analysis/spec/spec.h"

#include <math.h>

/* A line gets a marker for so many points of the plot's width. */
enum { MARKER_ROOM = 60 };

/* Around a panel, for its name and its ticks. */
enum { PANEL_TOP = 18, PANEL_LEFT = 42, TICK_DEPTH = 20 };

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
                         size_t markers, const line_style *style) {
    if (count == 1) {
        canvas_marker(canvas, path[0], style->marker, style->colour);
    }
    for (size_t k = 0, i = 1; k < markers && count > 1; k++) {
        const double x =
            path[0].x + ((double)k + phase) / (double)markers * (path[count - 1].x - path[0].x);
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

chart_series chart_series_new(const comparison *compared, const contender *method, size_t count,
                              bool has_band) {
    memory_pool *pool = compared->pool;
    return (chart_series){.label = method->label,
                          .style = figure_style(compared, method),
                          .x = POOL_ARRAY(pool, double, count),
                          .y = POOL_ARRAY(pool, double, count),
                          .low = has_band ? POOL_ARRAY(pool, double, count) : NULL,
                          .high = has_band ? POOL_ARRAY(pool, double, count) : NULL};
}

void chart_add_ratio(chart_series *series, double x, const ratio_estimate *estimate) {
    if (estimate->common == 0) {
        return;
    }
    if (series->low) {
        series->low[series->count] = fmin(estimate->low, estimate->ratio);
        series->high[series->count] = fmax(estimate->high, estimate->ratio);
    }
    series->x[series->count] = x;
    series->y[series->count++] = estimate->ratio;
}

void chart_include(line_chart *chart, const chart_series *series) {
    for (size_t i = 0; i < series->count; i++) {
        axis_include(&chart->x, series->x[i]);
        axis_include(&chart->y, series->low ? series->low[i] : series->y[i]);
        axis_include(&chart->y, series->high ? series->high[i] : series->y[i]);
    }
}

static void draw_band(figure_canvas *canvas, const line_chart *chart, const chart_series *series) {
    point *outline = g_new(point, 2 * series->count + 1);
    for (size_t i = 0; i < series->count; i++) {
        const double x = axis_place(&chart->x, series->x[i]);
        outline[i] = (point){x, axis_place(&chart->y, series->low[i])};
        outline[2 * series->count - 1 - i] = (point){x, axis_place(&chart->y, series->high[i])};
    }
    canvas_tint(canvas, outline, 2 * series->count, series->style.colour);
    g_free(outline);
}

static void draw_series(figure_canvas *canvas, const line_chart *chart, const chart_series *series,
                        double phase) {
    line_style style = series->style;
    const bool is_jagged = !chart->steps && !chart->marks_points && !series->low;
    style.width *= is_jagged ? 0.55 : 1; /* or it would clot */
    point *path = g_new0(point, 2 * series->count + 2);
    const size_t count = (chart->steps ? step_path : curve_path)(chart, series, path);
    canvas_line(canvas, path, count, &style);
    if (!chart->marks_points) {
        const size_t markers = (size_t)(fabs(chart->x.to - chart->x.from) / MARKER_ROOM);
        draw_markers(canvas, path, count, phase, MAX(markers, 2), &style);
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

/* The methods take turns, so that none lies wholly on top of another. */
static void draw_scatter(figure_canvas *canvas, const line_chart *chart, size_t points) {
    canvas_segment(canvas, (point){chart->x.from, chart->y.from}, (point){chart->x.to, chart->y.to},
                   GREY, 0.9);
    for (size_t i = 0; i < points; i++) {
        for (const chart_series *each = chart->series; each < chart->series + chart->count;
             each++) {
            if (i < each->count) {
                canvas_marker(canvas, place_of(chart, each, i), each->style.marker,
                              each->style.colour);
            }
        }
    }
}

static void draw_panel(figure_canvas *canvas, line_chart *chart) {
    axis_draw_y(canvas, &chart->y, &chart->x);
    if (chart->name) {
        const text_style centred = {.align = ALIGN_MIDDLE};
        canvas_text(canvas, (point){(chart->x.from + chart->x.to) / 2, chart->y.to - 8},
                    canvas_fit(canvas, chart->name, centred, chart->x.to - chart->x.from + MARGIN),
                    centred);
    }
    if (chart->x_falls) {
        const double left = chart->x.from;
        chart->x.from = chart->x.to;
        chart->x.to = left;
    }
    axis_draw_x(canvas, &chart->x, &chart->y);
    size_t points = 0;
    for (size_t i = 0; i < chart->count; i++) {
        if (chart->series[i].low) {
            draw_band(canvas, chart, &chart->series[i]);
        }
        points += chart->series[i].count;
    }
    if (chart->is_scatter && points > 0) {
        draw_scatter(canvas, chart, points);
    }
    for (size_t i = chart->count; !chart->is_scatter && i-- > 0;) {
        draw_series(canvas, chart, &chart->series[i], ((double)i + 0.5) / (double)chart->count);
    }
    if (points == 0) {
        axis_note(canvas, &chart->x, &chart->y, chart->if_empty);
    }
}

/* Only the outer panels keep their axes' labels. Returns where the last one's plot ends. */
static double place_panels(const comparison *compared, line_chart *charts, size_t count) {
    const size_t columns = count == 1 ? 1 : count == 2 || count == 4 ? 2 : 3;
    const double pitch = (double)(FIGURE_WIDTH - MARGIN - PLOT_LEFT + PANEL_LEFT) / (double)columns;
    const double height = count == 1 ? PLOT_HEIGHT : 0.85 * (pitch - PANEL_LEFT) + 12;
    for (size_t i = 0; i < count; i++) {
        plot_axis *x = &charts[i].x;
        plot_axis *y = &charts[i].y;
        const size_t row = i / columns;
        x->from = PLOT_LEFT + (double)(i % columns) * pitch;
        x->to = x->from + pitch - PANEL_LEFT;
        y->to = (charts[0].name ? PANEL_TOP : PLOT_TOP) +
                (double)row * (height + TICK_DEPTH + PANEL_TOP);
        y->from = y->to + height;
        x->label = i / columns < (count - 1) / columns
                       ? NULL
                       : spec_label(compared->spec, "x_label", x->label, compared->pool);
        y->label =
            i % columns ? NULL : spec_label(compared->spec, "y_label", y->label, compared->pool);
    }
    return charts[count - 1].y.from;
}

void chart_draw(const comparison *compared, figure_canvas *canvas, line_chart *charts,
                size_t count) {
    legend_entry *entries = POOL_ARRAY(compared->pool, legend_entry, charts->count);
    for (size_t i = 0; i < charts->count; i++) {
        entries[i] = (legend_entry){charts->series[i].label, charts->series[i].style};
    }
    const legend_layout legend = legend_lay_out(canvas, entries, charts->count);
    const double legend_top = place_panels(compared, charts, count) + AXIS_DEPTH;
    canvas_begin(canvas, FIGURE_WIDTH, legend_top + legend.height);
    for (size_t i = 0; i < count; i++) {
        draw_panel(canvas, &charts[i]);
    }
    legend_draw(canvas, &legend, legend_top);
}
