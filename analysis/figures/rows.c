/* Figures with a row for each method, on an axis of ratios to the baseline. */
#include "analysis/figures/figure.h"
#include "analysis/spec/spec.h"

#include <math.h>

enum { ROW_HEIGHT = 18, LEAST_PLOT_WIDTH = 236, WIDEST_LABEL = 300, SOLVED_WIDTH = 34 };

static double row_middle(size_t row) { return PLOT_TOP + ((double)row + 0.75) * ROW_HEIGHT; }

static plot_axis ratio_axis(const comparison *compared) {
    const char *usual = pool_printf(compared->pool, "%s over the baseline's%s (log scale)",
                                    comparison_cost_words(compared), comparison_at_words(compared));
    return (plot_axis){SCALE_LOG10, 1, 1,
                       .label = spec_label(compared->spec, "x_label", usual, compared->pool)};
}

/* Ratios leave failures out, and the rows go by this count first. */
static void draw_solved(const comparison *compared, figure_canvas *canvas, double right) {
    const text_style style = {.align = ALIGN_END};
    canvas_text(canvas, (point){right, row_middle(0) - ROW_HEIGHT}, "solved", style);
    for (size_t m = 0; m < compared->method_count; m++) {
        canvas_text(canvas, (point){right, row_middle(m)},
                    pool_printf(compared->pool, "%zu", compared->methods[m].solved), style);
    }
}

/* Sizes the canvas, and draws the labels, the axis and the line at 1. */
static void draw_frame(const comparison *compared, figure_canvas *canvas, plot_axis *x) {
    const text_style style = {.align = ALIGN_END};
    const char **labels = POOL_ARRAY(compared->pool, const char *, compared->method_count);
    double widest = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        labels[m] = canvas_fit(canvas, compared->methods[m].label, style, WIDEST_LABEL);
        widest = fmax(widest, canvas_text_width(canvas, labels[m], style));
    }
    axis_pad(x, 0.06);
    x->from = widest + MARGIN;
    x->to = fmax(FIGURE_WIDTH - MARGIN - SOLVED_WIDTH, x->from + LEAST_PLOT_WIDTH);
    const plot_axis y = {.from = row_middle(compared->method_count) - ROW_HEIGHT / 4.0,
                         .to = row_middle(0) - ROW_HEIGHT / 2.0};
    canvas_begin(canvas, x->to + SOLVED_WIDTH + MARGIN, y.from + AXIS_DEPTH);
    draw_solved(compared, canvas, x->to + SOLVED_WIDTH);
    for (size_t m = 0; m < compared->method_count; m++) {
        const double middle = row_middle(m);
        canvas_segment(canvas, (point){x->from, middle}, (point){x->to, middle}, FAINT, 0.4);
        canvas_text(canvas, (point){x->from - 8, middle}, labels[m], style);
    }
    axis_draw_x(canvas, x, &y);
    const double one = axis_place(x, 1);
    canvas_segment(canvas, (point){one, y.from}, (point){one, y.to}, GREY, 0.9);
}

static void draw_range(figure_canvas *canvas, const plot_axis *x, size_t row, double low,
                       double high, rgb colour) {
    if (isfinite(low) && isfinite(high)) {
        canvas_segment(canvas, (point){axis_place(x, low), row_middle(row)},
                       (point){axis_place(x, high), row_middle(row)}, colour, 1.6);
    }
}

static void draw_dot(figure_canvas *canvas, const plot_axis *x, size_t row, double value,
                     marker_shape shape, rgb colour) {
    if (isfinite(value)) {
        canvas_marker(canvas, (point){axis_place(x, value), row_middle(row)}, shape, colour);
    }
}

void draw_ratios(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    plot_axis x = ratio_axis(compared);
    for (size_t m = 0; m < compared->method_count; m++) {
        const ratio_estimate *estimate = &compared->methods[m].found.estimate;
        axis_include(&x, estimate->ratio);
        axis_include(&x, estimate->low);
        axis_include(&x, estimate->high);
    }
    draw_frame(compared, canvas, &x);
    for (size_t m = 0; m < compared->method_count; m++) {
        const pair_finding *found = &compared->methods[m].found;
        const bool baseline = found->verdict == IS_BASELINE;
        const bool hollow = !baseline && !verdict_is_clear(found->verdict);
        const rgb colour = figure_style(compared, &compared->methods[m]).colour;
        draw_range(canvas, &x, m, found->estimate.low, found->estimate.high, colour);
        draw_dot(canvas, &x, m, found->estimate.ratio,
                 (marker_shape){baseline ? 4 : 0, .hollow = hollow}, colour);
    }
    figure->title =
        pool_printf(compared->pool, "Ratio of %s to %s%s", comparison_cost_words(compared),
                    compared->baseline.label, comparison_at_words(compared));
    figure->caption =
        pool_printf(compared->pool, "%s Left is better; a dot is filled if its verdict is clear.%s",
                    comparison_ratio_words(compared, compared->baseline.label),
                    comparison_verdict_words(compared));
}

void draw_spread(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    plot_axis x = ratio_axis(compared);
    start_spread *spreads = POOL_ARRAY(compared->pool, start_spread, compared->method_count);
    for (size_t m = 0; m < compared->method_count; m++) {
        spreads[m] = comparison_spread(compared, &compared->methods[m]);
        axis_include(&x, spreads[m].least);
        axis_include(&x, spreads[m].most);
    }
    draw_frame(compared, canvas, &x);
    for (size_t m = 0; m < compared->method_count; m++) {
        const rgb colour = figure_style(compared, &compared->methods[m]).colour;
        draw_range(canvas, &x, m, spreads[m].least, spreads[m].most, colour);
        for (size_t s = compared->starts.count; s-- > 0;) {
            const bool perturbed = compared->study->replicates[compared->starts.at[s]] > 0;
            draw_dot(canvas, &x, m, spreads[m].ratios[s], (marker_shape){.hollow = perturbed},
                     colour);
        }
    }
    figure->title = "Spread over starts";
    figure->caption = pool_printf(
        compared->pool,
        "A dot for each start, filled for the unperturbed one: the geometric mean of %s over those "
        "of %s averaged over its starts, on the problems that both always solved.",
        comparison_cost_words(compared), compared->baseline.label);
}
