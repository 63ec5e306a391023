#include "analysis/figures/axes.h"

#include "analysis/text/label.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_TICKS = 24, WANTED_TICKS = 7, LABEL_SIZE = 64 };

/* In points: the room that a tick needs along each axis, and the widest label in ordinary type. */
enum { X_TICK_ROOM = 32, Y_TICK_ROOM = 26, WIDEST_Y_TICK = 36 };

typedef struct {
    double values[MOST_TICKS];
    size_t count;
    int wanted;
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
    if (value >= axis->low && value <= axis->high && ticks->count < MOST_TICKS &&
        (!axis->is_whole || value == rint(value))) {
        ticks->values[ticks->count++] = value;
    }
}

static void linear_ticks(const plot_axis *axis, tick_list *ticks) {
    const double least = axis->high / ticks->wanted - axis->low / ticks->wanted;
    const double unit = pow(10, floor(log10(least)));
    const double step = unit * (least <= unit       ? 1
                                : least <= 2 * unit ? 2
                                : least <= 5 * unit ? 5
                                                    : 10);
    for (int i = 0; i <= ticks->wanted + 1; i++) {
        offer_tick(axis, ticks, (floor(axis->low / step) + i) * step);
    }
}

static void power_ticks(const plot_axis *axis, tick_list *ticks, double base,
                        const double *mantissas, size_t count) {
    const int first = (int)floor(log(fmax(axis->low, DBL_TRUE_MIN)) / log(base));
    const int last = (int)ceil(log(axis->high) / log(base));
    const int stride = (last - first) / (ticks->wanted + 3) + 1;
    for (int power = first; power <= last; power++) {
        for (size_t i = 0; i < count && power % stride == 0; i++) {
            offer_tick(axis, ticks, mantissas[i] * pow(base, power));
        }
    }
}

static tick_list ticks_of(const plot_axis *axis, double room) {
    static const double three[] = {1, 2, 5};
    static const double six[] = {1, 1.5, 2, 3, 5, 7};
    tick_list ticks = {.wanted =
                           (int)fmin(fmax(fabs(axis->to - axis->from) / room, 3), WANTED_TICKS)};
    const double span = axis->high / axis->low;
    if (axis->ticks) {
        for (guint i = 0; i < axis->ticks->len; i++) {
            offer_tick(axis, &ticks, g_array_index(axis->ticks, double, i));
        }
    } else if (axis->scale == SCALE_LOG2) {
        power_ticks(axis, &ticks, 2, three, 1);
    } else if (axis->scale == SCALE_LINEAR || span < 2.5) {
        linear_ticks(axis, &ticks);
    } else if (span < 15 && ticks.wanted == WANTED_TICKS) {
        power_ticks(axis, &ticks, 10, six, 6);
    } else {
        power_ticks(axis, &ticks, 10, three,
                    span < (ticks.wanted == WANTED_TICKS ? 500 : 50) ? 3 : 1);
    }
    return ticks;
}

/* Whether some tick is too large or too small to be written out. */
static bool needs_powers(const tick_list *ticks) {
    bool needs = false;
    for (size_t i = 0; i < ticks->count; i++) {
        const double size = fabs(ticks->values[i]);
        needs |= size >= 1e6 || (size > 0 && size < 0.9e-3);
    }
    return needs;
}

/* With as few digits as tell the ticks apart. */
static const char *tick_label(const tick_list *ticks, size_t i, char text[LABEL_SIZE]) {
    const double value = ticks->values[i];
    const double gap = ticks->count > 1 ? fabs(value - ticks->values[i ? i - 1 : 1]) : fabs(value);
    const int digits = (int)fmin(fmax(log10(fabs(value) / gap) + 3, 6), 15);
    if (value == 0 || !needs_powers(ticks)) {
        snprintf(text, LABEL_SIZE, "%s%.*g", value < 0 ? "−" : "", digits, fabs(value));
        return text;
    }
    char scientific[LABEL_SIZE];
    snprintf(scientific, sizeof scientific, "%.*e", digits - 1, value);
    char *mark = strchr(scientific, 'e');
    *mark = '\0';
    const double mantissa = g_ascii_strtod(scientific, NULL);
    const int power = (int)g_ascii_strtoll(mark + 1, NULL, 10);
    if (mantissa == 1) {
        snprintf(text, LABEL_SIZE, FORMULA("10^{%d}"), power);
    } else {
        snprintf(text, LABEL_SIZE, FORMULA("%.*g{\\cdot}10^{%d}"), digits, mantissa, power);
    }
    return text;
}

void axis_draw_x(figure_canvas *canvas, const plot_axis *x, const plot_axis *y) {
    const tick_list ticks = ticks_of(x, X_TICK_ROOM);
    const text_style centred = {.align = ALIGN_MIDDLE};
    for (size_t i = 0; i < ticks.count; i++) {
        char text[LABEL_SIZE];
        const double at = axis_place(x, ticks.values[i]);
        canvas_segment(canvas, (point){at, y->from + 3}, (point){at, y->to}, FAINT, 0.6);
        canvas_text(canvas, (point){at, y->from + 11}, tick_label(&ticks, i, text), centred);
    }
    canvas_segment(canvas, (point){x->from, y->from}, (point){x->to, y->from}, GREY, 0.7);
    const double room = fabs(x->to - x->from) + 2 * MARGIN - 4;
    if (x->label) {
        canvas_text(canvas, (point){(x->from + x->to) / 2, y->from + 27},
                    canvas_fit(canvas, x->label, centred, room), centred);
    }
}

void axis_draw_y(figure_canvas *canvas, const plot_axis *y, const plot_axis *x) {
    const tick_list ticks = ticks_of(y, Y_TICK_ROOM);
    for (size_t i = 0; i < ticks.count; i++) {
        char text[LABEL_SIZE];
        const double at = axis_place(y, ticks.values[i]);
        text_style style = {.align = ALIGN_END};
        style.small = canvas_text_width(canvas, tick_label(&ticks, i, text), style) > WIDEST_Y_TICK;
        canvas_segment(canvas, (point){x->from - 3, at}, (point){x->to, at}, FAINT, 0.6);
        canvas_text(canvas, (point){x->from - 6, at}, text, style);
    }
    canvas_segment(canvas, (point){x->from, y->from}, (point){x->from, y->to}, GREY, 0.7);
    const text_style upward = {.align = ALIGN_MIDDLE, .upward = true};
    if (y->label) {
        canvas_text(canvas, (point){9, (y->from + y->to) / 2},
                    canvas_fit(canvas, y->label, upward, y->from - y->to), upward);
    }
}

void axis_note(figure_canvas *canvas, const plot_axis *x, const plot_axis *y, const char *note) {
    canvas_text(canvas, (point){(x->from + x->to) / 2, (y->from + y->to) / 2}, note,
                (text_style){.align = ALIGN_MIDDLE});
}
