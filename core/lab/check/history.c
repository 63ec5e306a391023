#include "check/history.h"

#include <math.h>
#include <string.h>

static const char *const family_names[PAIRS_FAMILIES] = {
    "of a convex quadratic", "of a convex function",       "of length 1e-8",
    "of length 1e8",         "that are nearly parallel",   "that are all the same",
    "in few variables",      "with negative curvature too"};

bool history_start(history *run, examiner *exam, size_t number) {
    static const size_t memories[] = {3, 1, 5, 2, 7, HISTORY_MAX_MEMORY};
    const size_t round = number / PAIRS_FAMILIES;
    *run = (history){.family = (pairs_family)(number % PAIRS_FAMILIES),
                     .memory = memories[round % (sizeof memories / sizeof *memories)]};
    run->n = run->family == PAIRS_FEW_VARIABLES ? 1 + round % 3 : HISTORY_MAX_N;
    run->pairs = (secant_pairs){.size = sizeof run->pairs,
                                .ss = run->ss,
                                .sy = run->sy,
                                .yy = run->yy,
                                .sg = run->sg,
                                .yg = run->yg,
                                .f = run->f,
                                .f_new = run->f_new,
                                .slope = run->slope,
                                .slope_new = run->slope_new};
    const double scale = pow(10, exam_uniform(exam, -1, 1));
    for (size_t i = 0; i < run->n; i++) {
        run->curvature[i] = scale * pow(10, exam_uniform(exam, -1, 1));
    }
    exam_case(exam, "at the start of a run with n = %zu and memory %zu", run->n, run->memory);
    return exam_restart(exam, run->n, run->memory);
}

static double step_length(const history *run) {
    return run->family == PAIRS_TINY ? 1e-8 : run->family == PAIRS_HUGE ? 1e8 : 1;
}

/* The step goes downhill, and f falls by about what the slopes say: exactly so on a quadratic. */
static void set_ends(history *run, examiner *exam) {
    short_pair *pair = &run->offered;
    const double sy = dot(pair->s, pair->y, run->n);
    const double cubic = run->family == PAIRS_QUADRATIC ? 0 : exam_uniform(exam, -0.05, 0.05);
    pair->slope = -fabs(sy) * pow(10, exam_uniform(exam, -0.15, 1.2));
    pair->slope_new = pair->slope + sy;
    pair->f = run->pairs.count > 0 ? run->stored[0].f_new : 100 * fabs(sy);
    pair->f_new = pair->f + (pair->slope + pair->slope_new) / 2 + cubic * sy;
}

void history_offer(history *run, examiner *exam) {
    const bool has_offered = dot(run->offered.s, run->offered.s, run->n) > 0;
    if (has_offered && run->family == PAIRS_REPEATED) {
        set_ends(run, exam);
        return;
    }
    const bool nudge = has_offered && run->family == PAIRS_NEARLY_PARALLEL;
    const double sign = run->family == PAIRS_NEGATIVE && exam_uniform(exam, 0, 1) < 0.5 ? -1 : 1;
    for (size_t i = 0; i < run->n; i++) {
        const double draw = step_length(run) * exam_gaussian(exam) / sqrt((double)run->n);
        const double drift = run->family == PAIRS_QUADRATIC ? 1 : exam_uniform(exam, 0.5, 1.5);
        run->offered.s[i] = nudge ? run->offered.s[i] + 1e-7 * draw : draw;
        run->offered.y[i] = sign * drift * run->curvature[i] * run->offered.s[i];
    }
    set_ends(run, exam);
}

void history_store(history *run, examiner *exam) {
    const size_t n = run->n;
    const size_t count = run->pairs.count < run->memory ? run->pairs.count + 1 : run->memory;
    memmove(run->stored + 1, run->stored, (count - 1) * sizeof *run->stored);
    run->stored[0] = run->offered;
    double g[HISTORY_MAX_N];
    for (size_t i = 0; i < n; i++) {
        g[i] = step_length(run) * exam_gaussian(exam);
    }
    for (size_t i = 0; i < count; i++) {
        const short_pair *pair = &run->stored[i];
        for (size_t j = 0; j < count; j++) {
            run->ss[i * count + j] = dot(pair->s, run->stored[j].s, n);
            run->sy[i * count + j] = dot(pair->s, run->stored[j].y, n);
            run->yy[i * count + j] = dot(pair->y, run->stored[j].y, n);
        }
        run->sg[i] = dot(pair->s, g, n);
        run->yg[i] = dot(pair->y, g, n);
        run->f[i] = pair->f;
        run->f_new[i] = pair->f_new;
        run->slope[i] = pair->slope;
        run->slope_new[i] = pair->slope_new;
    }
    run->pairs.count = exam->view.pairs = count;
    run->pairs.gg = dot(g, g, n);
    exam_advance(exam, run->f_new[0], 2 * sqrt(run->ss[0]), exam_uniform(exam, 0.1, 1.5), true);
    exam->view.gnorm = sqrt(run->pairs.gg);
    exam->view.sy = run->sy[0];
    exam->view.sbs = -run->slope[0]; /* of a quasi-Newton step */
    exam_case(exam, "with %zu of %zu pairs %s (newest: ss = %.3g, sy = %.3g, yy = %.3g)", count,
              run->memory, family_names[run->family], run->ss[0], run->sy[0], run->yy[0]);
}

bool history_is_regular(const history *run) { return run->family <= PAIRS_HUGE; }
