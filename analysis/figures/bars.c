/* One method against the baseline: a bar for each problem, sorted by the log of the ratio. */
#include "analysis/figures/figure.h"
#include "analysis/spec/spec.h"

#include <math.h>

enum { MOST_LABELS = 64, LONGEST_LABEL = 80 };

typedef struct {
    double height; /* infinite where only one of the two solved the problem */
    size_t problem;
} ratio_bar;

static int compare_bars(const void *first, const void *second) {
    const ratio_bar *a = first;
    const ratio_bar *b = second;
    if (a->height != b->height) {
        return a->height < b->height ? -1 : 1;
    }
    return a->problem < b->problem ? -1 : 1;
}

static bool solves_any(const double *costs, size_t starts) {
    for (size_t s = 0; s < starts; s++) {
        if (isfinite(costs[s])) {
            return true;
        }
    }
    return false;
}

static size_t list_bars(const ratio_input *pair, ratio_bar *bars) {
    size_t count = 0;
    for (size_t p = 0; p < pair->problems; p++) {
        const bool ours = solves_any(pair->costs + p * pair->starts, pair->starts);
        const bool theirs = solves_any(pair->baseline + p * pair->starts, pair->starts);
        const double height = ours == theirs ? ratio_problem_log(pair, p) / G_LN2
                              : ours         ? -INFINITY
                                             : INFINITY;
        if (!isnan(height)) {
            bars[count++] = (ratio_bar){height, p};
        }
    }
    qsort(bars, count, sizeof *bars, compare_bars);
    return count;
}

static const contender *challenger(const comparison *compared) {
    const bool first_is_baseline = comparison_is_baseline(compared, &compared->methods[0]);
    return &compared->methods[first_is_baseline && compared->method_count > 1];
}

index_list choose_log_ratio(comparison *compared) {
    comparison_keep_best(compared, 0);
    const index_list both = {POOL_ARRAY(compared->pool, size_t, 2), 2};
    both.at[0] = challenger(compared)->index;
    both.at[1] = compared->baseline.index;
    return both;
}

static void draw_bars(const comparison *compared, figure_canvas *canvas, const ratio_bar *bars,
                      size_t count, const plot_axis *x, const plot_axis *y) {
    const text_style style = {.align = ALIGN_END, .upward = true, .small = true};
    const double pitch = (x->to - x->from) / (double)MAX(count, 1);
    const double half = fmin(pitch * (count <= MOST_LABELS ? 0.38 : 0.5), 14);
    for (size_t i = 0; i < count; i++) {
        const double middle = x->from + ((double)i + 0.5) * pitch;
        const rgb colour =
            figure_style(compared, bars[i].height < 0 ? challenger(compared) : &compared->baseline)
                .colour;
        canvas_box(canvas, (point){middle - half, axis_place(y, 0)},
                   (point){middle + half, axis_place(y, bars[i].height)},
                   isfinite(bars[i].height) ? colour : WHITE, colour);
        if (count <= MOST_LABELS) {
            const char *label = comparison_problem(compared, bars[i].problem)->label;
            canvas_text(canvas, (point){middle, y->from + 4},
                        canvas_fit(canvas, label, style, LONGEST_LABEL), style);
        }
    }
}

static double label_depth(const comparison *compared, figure_canvas *canvas, size_t count) {
    double depth = 0;
    for (size_t p = 0; count <= MOST_LABELS && p < compared->problems.count; p++) {
        const char *label = comparison_problem(compared, p)->label;
        depth = fmax(depth, canvas_text_width(canvas, label, (text_style){.small = true}));
    }
    return fmin(depth, LONGEST_LABEL);
}

static void name_side(const comparison *compared, figure_canvas *canvas, point at, text_align align,
                      const char *label) {
    const text_style style = {.align = align};
    const char *text = pool_printf(compared->pool, "%s is cheaper", label);
    canvas_text(canvas, at, canvas_fit(canvas, text, style, FIGURE_WIDTH - PLOT_LEFT - 2 * MARGIN),
                style);
}

void draw_log_ratio(comparison *compared, figure_canvas *canvas, drawn_figure *figure) {
    const contender *method = challenger(compared);
    const char *cost = comparison_cost_words(compared);
    const ratio_input pair = comparison_pair(compared, method, &compared->baseline);
    ratio_bar *bars = POOL_ARRAY(compared->pool, ratio_bar, pair.problems);
    const size_t count = list_bars(&pair, bars);
    const plot_axis x = {.from = PLOT_LEFT, .to = FIGURE_WIDTH - MARGIN};
    plot_axis y = {SCALE_LINEAR, -1, 1, PLOT_TOP + PLOT_HEIGHT, .to = PLOT_TOP};
    const char *usual = pool_printf(compared->pool, "log₂ of the ratio of %s%s", cost,
                                    comparison_at_words(compared));
    y.label = spec_label(compared->spec, "y_label", usual, compared->pool);
    for (size_t i = 0; i < count; i++) {
        axis_include(&y, bars[i].height);
    }
    axis_pad(&y, 0.1);
    canvas_begin(canvas, FIGURE_WIDTH, y.from + label_depth(compared, canvas, count) + 10);
    axis_draw_y(canvas, &y, &x);
    draw_bars(compared, canvas, bars, count, &x, &y);
    const double zero = axis_place(&y, 0);
    canvas_segment(canvas, (point){x.from, zero}, (point){x.to, zero}, GREY, 0.9);
    name_side(compared, canvas, (point){x.from + 6, y.to + 6}, ALIGN_START,
              compared->baseline.label);
    name_side(compared, canvas, (point){x.to - 2, y.from - 8}, ALIGN_END, method->label);
    if (count == 0) {
        axis_note(canvas, &x, &(plot_axis){.from = zero, .to = y.to}, "Neither solved a problem");
    }
    figure->title =
        pool_printf(compared->pool, "%s against %s", method->label, compared->baseline.label);
    figure->caption = pool_printf(compared->pool,
                                  "A bar for each problem, by %s, in the colour of the cheaper "
                                  "method. A hollow bar of full height is a "
                                  "problem that only one of the two solved.",
                                  cost);
}
