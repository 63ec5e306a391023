/* A rule for pairs gives finite weights and coefficients, and leaves a pair of positive curvature
 * with positive curvature. Its combinations are applied to real vectors here. */
#include "check/history.h"

#include <math.h>
#include <string.h>

enum { SPAN = 2 * HISTORY_MAX_MEMORY };

typedef struct {
    secant_revision revision;
    double weights[HISTORY_MAX_MEMORY], s[SPAN], y[SPAN];
    bool drop[HISTORY_MAX_MEMORY];
    size_t columns;
    double rows[SPAN + 1][SPAN]; /* the last stands for any column that is not there */
    bool is_rewritten[SPAN + 1];
} answer;

static double *rewrite(secant_revision *revision, size_t column) {
    answer *given = (answer *)revision;
    const size_t place = column < given->columns ? column : SPAN;
    given->is_rewritten[place] = true;
    return memset(given->rows[place], 0, sizeof given->rows[place]);
}

static void ask(secant_context *rule, const history *run, const secant_offer *offer,
                answer *given) {
    const size_t count = run->pairs.count;
    *given = (answer){
        {sizeof given->revision, given->weights, given->drop, given->s, given->y, 0, 1, rewrite},
        .s = {1},
        .columns = 2 * count};
    given->y[count] = 1;
    given->drop[0] = offer->sy <= 0;
    for (size_t i = 0; i < count; i++) {
        given->weights[i] = 1;
    }
    rule->plugin->revise(rule, &run->pairs, offer, &given->revision);
}

/* Entry i of a column of [S Y] after the revision. */
static double revised_entry(const history *run, const answer *given, size_t column, size_t i) {
    const size_t count = run->pairs.count;
    const double *row = given->is_rewritten[column] ? given->rows[column]
                        : column == 0               ? given->s
                        : column == count           ? given->y
                                                    : NULL;
    if (!row) {
        return column < count ? run->stored[column].s[i] : run->stored[column - count].y[i];
    }
    double entry = 0;
    for (size_t j = 0; j < count; j++) {
        entry += row[j] * run->stored[j].s[i] + row[count + j] * run->stored[j].y[i];
    }
    return entry;
}

/* The model that gave the step was ζI. */
static double revised_curvature(const history *run, const answer *given, size_t age, double zeta) {
    const double of_s = age == 0 ? given->revision.y_of_bs * zeta : 0;
    double sy = 0;
    for (size_t i = 0; i < run->n; i++) {
        sy += revised_entry(run, given, age, i) *
              (revised_entry(run, given, run->pairs.count + age, i) + of_s * run->stored[0].s[i]);
    }
    return given->weights[age] * sy;
}

static void judge_rewrite(examiner *exam, const history *run, const answer *given) {
    const size_t count = run->pairs.count;
    if (given->is_rewritten[SPAN]) {
        exam_require(exam, "rewrites only its pairs", false, "[S Y] has %zu columns", 2 * count);
    }
    for (size_t c = 0; c < 2 * count; c++) {
        const size_t age = c % count;
        if (given->is_rewritten[c] &&
            exam_require(exam, "finite coefficients",
                         first_not_finite(given->rows[c], SPAN) == SPAN,
                         "the rewritten pair %zu, counting from 1, is not finite", age + 1) &&
            !given->drop[age] && history_is_regular(run)) {
            const double sy = revised_curvature(run, given, age, exam->view.zeta);
            exam_prefer(exam, "keeps sy positive", sy > 0,
                        "the rewritten pair %zu, counting from 1, has sy = %g", age + 1, sy);
        }
    }
}

static void judge(examiner *exam, const history *run, const answer *given) {
    const size_t count = run->pairs.count;
    const secant_revision *revision = &given->revision;
    const bool finite = first_not_finite(given->s, 2 * count) == 2 * count &&
                        first_not_finite(given->y, 2 * count) == 2 * count &&
                        isfinite(revision->y_of_bs);
    exam_require(exam, "finite coefficients", finite, "the new s or y is not finite");
    exam_require(exam, "a finite, positive scale", revision->scale > 0 && isfinite(revision->scale),
                 "scale = %g", revision->scale);
    for (size_t i = 0; i < count; i++) {
        const double weight = given->weights[i];
        exam_require(exam, "finite weights that are not negative",
                     given->drop[i] || (weight >= 0 && isfinite(weight)),
                     "pair %zu, counting from 1, has the weight %g", i + 1, weight);
    }
    if (finite && !given->drop[0] && history_is_regular(run)) {
        const double sy = revised_curvature(run, given, 0, exam->view.zeta);
        exam_prefer(exam, "keeps sy positive", sy > 0,
                    "the new pair has sy = %g, so only an update with its own `keep` stores it",
                    sy);
    }
}

static bool examine_step(examiner *exam, history *run) {
    history_offer(run, exam);
    history_store(run, exam);
    const short_pair *pair = &run->stored[0];
    const double length = sqrt(run->ss[0]);
    const bool accepted = exam_uniform(exam, 0, 1) < 0.7;
    const double predicted = -pair->slope / 2;
    const secant_trial trial = {sizeof trial,
                                length,
                                length,
                                pair->f,
                                pair->f_new,
                                pair->slope,
                                pair->slope_new,
                                predicted,
                                (pair->f - pair->f_new) / predicted,
                                0,
                                exam->view.gnorm,
                                sqrt(run->pairs.gg)};
    const secant_offer offer = {sizeof offer, &trial,     accepted,   length * (accepted ? 2 : 0.5),
                                run->ss[0],   run->sy[0], run->yy[0], -pair->slope};
    exam->view.zeta = exam->view.zeta_c = offer.sbs / offer.ss;
    answer first;
    answer second;
    ask(exam->first, run, &offer, &first);
    ask(exam->second, run, &offer, &second);
    if (!exam_still_runs(exam)) {
        return false;
    }
    exam_repeatable(exam, "a weight", first.weights, second.weights, run->pairs.count);
    exam_repeatable(exam, "the new y", first.y, second.y, SPAN);
    exam_repeatable(exam, "a rewritten pair", first.rows[run->pairs.count - 1],
                    second.rows[run->pairs.count - 1], SPAN);
    judge(exam, run, &first);
    judge_rewrite(exam, run, &first);
    return true;
}

void examine_pairs(examiner *exam) {
    history run;
    bool going = true;
    for (size_t number = 0; going && number < HISTORY_RUNS; number++) {
        going = history_start(&run, exam, number);
        /* A rule sees the pair on offer beside a full memory. */
        run.memory += run.memory < HISTORY_MAX_MEMORY;
        for (size_t step = 0; going && step < HISTORY_STEPS; step++) {
            going = examine_step(exam, &run);
        }
    }
    if (going) {
        examine_in_runs(exam);
    }
}
