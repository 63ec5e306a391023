#include "analysis/figures/axes.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { MOST_TICKS = 24, WANTED_TICKS = 7, LABEL_SIZE = 32 };

typedef struct {
    double values[MOST_TICKS];
    size_t count;
} tick_list;

/* Halved, so that no difference of two finite values overflows. */
static double scaled(const plot_axis *axis, double value) {
    return axis->scale == SCALE_LINEAR ? value / 2 : log10(fmax(value, DBL_TRUE_MIN));
}

static double unscaled(const plot_axis *axis, double place) {
    const double value = axis->scale == SCALE_LINEAR ? 2 * place : pow(10, place);
    return fmax(fmin(value, DBL_MAX), -DBL_MAX);
}

void axis_include(plot_axis *axis, double value) {
    if (isfinite(value) && (axis->scale == SCALE_LINEAR || value > 0)) {
        axis->low = fmin(axis->low, value);
        axis->high = fmax(axis->high, value);
    }
}

void axis_pad(plot_axis *axis, double share) {
    const double low = scaled(axis, isnan(axis->low) ? 1 : axis->low);
    const double high = scaled(axis, isnan(axis->high) ? 1 : axis->high);
    const bool flat = high - low <= 1e-12 * fmax(fabs(low), fabs(high));
    const double pad = flat ? fmax(0.2, 0.01 * fabs(low)) : share * (high - low);
    axis->low = unscaled(axis, low - pad);
    axis->high = unscaled(axis, high + pad);
}

double axis_place(const plot_axis *axis, double value) {
    const double low = scaled(axis, axis->low);
    const double share = (scaled(axis, value) - low) / (scaled(axis, axis->high) - low);
    return axis->from + fmin(fmax(share, 0), 1) * (axis->to - axis->from);
}

static void offer_tick(const plot_axis *axis, tick_list *ticks, double value) {
    if (value >= axis->low && value <= axis->high && ticks->count < MOST_TICKS) {
        ticks->values[ticks->count++] = value;
    }
}

static void linear_ticks(const plot_axis *axis, tick_list *ticks) {
    const double least = axis->high / WANTED_TICKS - axis->low / WANTED_TICKS;
    const double unit = pow(10, floor(log10(least)));
    const double step = unit * (least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
    for (int i = 0; i <= WANTED_TICKS + 1; i++) {
        offer_tick(axis, ticks, (floor(axis->low / step) + i) * step);
    }
}

static void power_ticks(const plot_axis *axis, tick_list *ticks, double base,
                        const double *mantissas, size_t count) {
    const int first = (int)floor(log(fmax(axis->low, DBL_TRUE_MIN)) / log(base));
    const int last = (int)ceil(log(axis->high) / log(base));
    const int stride = (last - first) / (WANTED_TICKS + 3) + 1;
    for (int power = first; power <= last; power++) {
        for (size_t i = 0; i < count && power % stride == 0; i++) {
            offer_tick(axis, ticks, mantissas[i] * pow(base, power));
        }
    }
}

static tick_list ticks_of(const plot_axis *axis) {
    static const double three[] = {1, 2, 5};
    static const double six[] = {1, 1.5, 2, 3, 5, 7};
    tick_list ticks = {.count = 0};
    const double span = axis->high / axis->low;
    if (axis->scale == SCALE_LOG2) {
        power_ticks(axis, &ticks, 2, three, 1);
    } else if (axis->scale == SCALE_LINEAR || span < 2.5) {
        linear_ticks(axis, &ticks);
    } else if (span < 15) {
        power_ticks(axis, &ticks, 10, six, 6);
    } else {
        power_ticks(axis, &ticks, 10, three, span < 500 ? 3 : 1);
    }
    return ticks;
}

/* With as few digits as tell the ticks apart. */
static const char *tick_label(const tick_list *ticks, size_t i, char text[LABEL_SIZE]) {
    const double value = ticks->values[i];
    const double gap = ticks->count > 1 ? fabs(value - ticks->values[i ? i - 1 : 1]) : fabs(value);
    const int digits = (int)fmin(fmax(log10(fabs(value) / gap) + 3, 5), 15);
    snprintf(text, LABEL_SIZE, "%.*g", digits, value);
    return text;
}

void axis_draw_x(figure_canvas *canvas, const plot_axis *x, const plot_axis *y) {
    const tick_list ticks = ticks_of(x);
    const text_style centred = {.align = ALIGN_MIDDLE};
    for (size_t i = 0; i < ticks.count; i++) {
        char text[LABEL_SIZE];
        const double at = axis_place(x, ticks.values[i]);
        canvas_segment(canvas, (point){at, y->from + 3}, (point){at, y->to}, FAINT, 0.6);
        canvas_text(canvas, (point){at, y->from + 11}, tick_label(&ticks, i, text), centred);
    }
    canvas_segment(canvas, (point){x->from, y->from}, (point){x->to, y->from}, GREY, 0.7);
    const double room = fabs(x->to - x->from) + 2 * MARGIN - 4;
    canvas_text(canvas, (point){(x->from + x->to) / 2, y->from + 27},
                canvas_fit(canvas, x->label, centred, room), centred);
}

void axis_draw_y(figure_canvas *canvas, const plot_axis *y, const plot_axis *x) {
    const tick_list ticks = ticks_of(y);
    for (size_t i = 0; i < ticks.count; i++) {
        char text[LABEL_SIZE];
        const double at = axis_place(y, ticks.values[i]);
        text_style style = {.align = ALIGN_END};
        style.small = canvas_text_width(canvas, tick_label(&ticks, i, text), style) > x->from - 20;
        canvas_segment(canvas, (point){x->from - 3, at}, (point){x->to, at}, FAINT, 0.6);
        canvas_text(canvas, (point){x->from - 6, at}, text, style);
    }
    canvas_segment(canvas, (point){x->from, y->from}, (point){x->from, y->to}, GREY, 0.7);
    const text_style upward = {.align = ALIGN_MIDDLE, .upward = true};
    canvas_text(canvas, (point){9, (y->from + y->to) / 2},
                canvas_fit(canvas, y->label, upward, y->from - y->to), upward);
}

void axis_note(figure_canvas *canvas, const plot_axis *x, const plot_axis *y, const char *note) {
    canvas_text(canvas, (point){(x->from + x->to) / 2, (y->from + y->to) / 2}, note,
                (text_style){.align = ALIGN_MIDDLE});
}
