/* ζ and ζᶜ against the true curvature, with a panel for each. */
#include "analysis/compare/curvature.h"
#include "analysis/figures/chart.h"
#include "analysis/text/label.h"

/* A panel has about so many marks, shared equally among the runs, and at least one for each. */
enum { PANEL_MARKS = 300 };

/* They stand at evenly spaced quantiles of the ratio, so that one mark is the run's median. */
static void add_marks(const GArray *points, size_t most, chart_series *series) {
    const size_t count = MIN(most, points->len);
    for (size_t i = 0; i < count; i++) {
        const curvature_point *chosen =
            &g_array_index(points, curvature_point, (2 * i + 1) * points->len / (2 * count));
        series->x[series->count] = chosen->truth;
        series->y[series->count++] = chosen->model;
    }
}

static void add_method(const comparison *compared, size_t m, size_t marks, line_chart *panels) {
    const contender *method = &compared->methods[m];
    for (subspace on = 0; on < SUBSPACES; on++) {
        panels[on].series[m] = chart_series_new(compared, method, marks * compared->cases, false);
        panels[on].series[m].style.width = 0;
    }
    for (size_t c = 0; c < compared->cases; c++) {
        if (!curvature_at(compared, method, c)) {
            continue;
        }
        memory_pool *scratch = pool_new();
        data_frame trace;
        source_trace(method->runs[c]->source, method->runs[c]->id, scratch, &trace, NULL);
        for (subspace on = 0; on < SUBSPACES; on++) {
            add_marks(curvature_points(&trace, on, scratch), marks, &panels[on].series[m]);
        }
        pool_free(scratch);
    }
}

static line_chart empty_panel(const comparison *compared, subspace on) {
    static const char *const names[] = {FORMULA("\\zeta") ", in the range of " FORMULA("\\Psi"),
                                        FORMULA("\\zeta^c") ", in its complement"};
    return (line_chart){
        .x = {SCALE_LOG10, NAN, NAN, .label = "true curvature"},
        .y = {SCALE_LOG10, NAN, NAN, .label = "the model's"},
        .series = POOL_ARRAY(compared->pool, chart_series, compared->method_count),
        .count = compared->method_count,
        .name = names[on],
        .is_scatter = true,
        .if_empty = "No positive true value",
    };
}

/* Both axes of both panels get one range. */
static void share_range(line_chart *panels) {
    for (subspace on = 0; on < SUBSPACES; on++) {
        for (size_t m = 0; m < panels[on].count; m++) {
            chart_include(panels, &panels[on].series[m]);
        }
    }
    axis_include(&panels->x, panels->y.low);
    axis_include(&panels->x, panels->y.high);
    axis_pad(&panels->x, 0.05);
    for (subspace on = 0; on < SUBSPACES; on++) {
        panels[on].x.low = panels[on].y.low = panels->x.low;
        panels[on].x.high = panels[on].y.high = panels->x.high;
    }
}

static const char *caption_of(const comparison *compared, size_t marks) {
    size_t rows = 0;
    size_t nonpositive[SUBSPACES] = {0};
    for (size_t m = 0; m < compared->method_count; m++) {
        const method_curvature found = curvature_of_method(compared, &compared->methods[m]);
        rows += found.rows;
        nonpositive[ON_RANGE] += found.nonpositive[ON_RANGE];
        nonpositive[ON_COMPLEMENT] += found.nonpositive[ON_COMPLEMENT];
    }
    return pool_printf(
        compared->pool,
        "Each mark is an iteration: %s. Above the diagonal, the model is stiffer than the Hessian. "
        "Of %zu diagnosed iterations, true ζ is not positive in %zu and true ζᶜ in %zu, and those "
        "have no mark.",
        marks == 1
            ? "that of a run's median ratio"
            : pool_printf(compared->pool,
                          "up to %zu of a run's, at evenly spaced quantiles of its ratio", marks),
        rows, nonpositive[ON_RANGE], nonpositive[ON_COMPLEMENT]);
}

void draw_curvature(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    const size_t marks = MAX(PANEL_MARKS / (compared->cases * compared->method_count), 1);
    line_chart panels[] = {empty_panel(compared, ON_RANGE), empty_panel(compared, ON_COMPLEMENT)};
    for (size_t m = 0; m < compared->method_count; m++) {
        add_method(compared, m, marks, panels);
    }
    share_range(panels);
    chart_draw(compared, canvas, panels, SUBSPACES);
    figure->title = "ζ and ζᶜ against the true curvature";
    figure->caption = caption_of(compared, marks);
}
