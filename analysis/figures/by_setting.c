/* The ratio against a setting that was swept. */
#include "analysis/compare/by_setting.h"
#include "analysis/figures/chart.h"

#include <gsl/gsl_sort_double.h>

/* Values that span a wider factor get a logarithmic axis. */
static const double WIDEST_LINEAR = 15;

/* As a share of the axis. */
static const double LEAST_TICK_GAP = 0.06;

static const contender *first_of(const setting_line *line) {
    return g_array_index(line->points, setting_point, 0).method;
}

index_list choose_by_setting(comparison *compared) {
    const GArray *lines = sweep_of_setting(compared).lines;
    const index_list firsts = {POOL_ARRAY(compared->pool, size_t, lines->len), lines->len};
    for (guint i = 0; i < lines->len; i++) {
        firsts.at[i] = first_of(&g_array_index(lines, setting_line, i))->index;
    }
    return firsts;
}

/* A line looks like its first method. */
static chart_series series_of(const comparison *compared, const setting_line *line, bool has_band) {
    chart_series series = chart_series_new(compared, first_of(line), line->points->len, has_band);
    series.label = line->label;
    for (guint k = 0; k < line->points->len; k++) {
        const setting_point *each = &g_array_index(line->points, setting_point, k);
        chart_add_ratio(&series, each->value, &each->found.estimate);
    }
    return series;
}

/* They are the axis's ticks, unless two are too close for their labels; then NULL. */
static const GArray *swept_values(const line_chart *chart, memory_pool *pool) {
    GArray *all = pool_list(pool, sizeof(double));
    for (size_t i = 0; i < chart->count; i++) {
        g_array_append_vals(all, chart->series[i].x, (guint)chart->series[i].count);
    }
    gsl_sort((double *)(void *)all->data, 1, all->len);
    plot_axis unit = chart->x;
    unit.from = 0;
    unit.to = 1;
    GArray *values = pool_list(pool, sizeof(double));
    for (guint i = 0; i < all->len; i++) {
        const double *value = &g_array_index(all, double, i);
        const double gap = i ? axis_place(&unit, *value) - axis_place(&unit, value[-1]) : 1;
        if (gap > 0 && gap < LEAST_TICK_GAP) {
            return NULL;
        }
        g_array_append_vals(values, value, gap > 0);
    }
    return values;
}

void draw_by_setting(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    memory_pool *pool = compared->pool;
    const setting_sweep sweep = sweep_of_setting(compared);
    const bool has_bands = sweep.lines->len <= MOST_BANDED_LINES;
    line_chart chart = {
        .x = {SCALE_LINEAR, NAN, NAN, .label = sweep.name},
        .y = {SCALE_LOG10, 1, 1,
              .label =
                  pool_printf(pool, "%s over the baseline's", comparison_cost_words(compared))},
        .series = POOL_ARRAY(pool, chart_series, sweep.lines->len),
        .count = sweep.lines->len,
        .marks_points = true,
        .if_empty = "No method has a number for this setting, and a ratio",
    };
    for (size_t i = 0; i < chart.count; i++) {
        chart.series[i] =
            series_of(compared, &g_array_index(sweep.lines, setting_line, i), has_bands);
        chart_include(&chart, &chart.series[i]);
    }
    if (chart.x.low > 0 && chart.x.high > WIDEST_LINEAR * chart.x.low) {
        chart.x.scale = SCALE_LOG10;
    }
    axis_pad(&chart.x, 0.04);
    chart.x.ticks = swept_values(&chart, pool);
    axis_pad(&chart.y, 0.06);
    chart_draw(compared, canvas, &chart, 1);
    figure->title = sweep.title;
    figure->caption = pool_printf(pool, "%s Lower is better.%s", sweep.caption,
                                  has_bands ? "" : " With so many lines, no interval is drawn.");
}
