/* The rule `careful` in a saved state. */
#include "stopping/careful.h"

enum { SAVED_MARKS = PROGRESS_MARKS + 2 };

static progress_mark *mark_at(progress_log *log, size_t i) {
    return i == 0 ? &log->first : i == 1 ? &log->now : &log->marks[i - 2];
}

static int64_t as_count(double value) { return value >= 0 && value <= 0x1p53 ? (int64_t)value : 0; }

static void carry_progress(progress_log *log, named_fields *fields) {
    double iterations[SAVED_MARKS], steps[SAVED_MARKS], f[SAVED_MARKS], gnorm[SAVED_MARKS];
    double path[SAVED_MARKS];
    for (size_t i = 0; i < SAVED_MARKS; i++) {
        const progress_mark *mark = mark_at(log, i);
        iterations[i] = (double)mark->iterations;
        steps[i] = (double)mark->steps;
        f[i] = mark->f;
        gnorm[i] = mark->gnorm;
        path[i] = mark->path;
    }
    named_reals(fields, "progress.iterations", iterations, SAVED_MARKS);
    named_reals(fields, "progress.steps", steps, SAVED_MARKS);
    named_reals(fields, "progress.f", f, SAVED_MARKS);
    named_reals(fields, "progress.gnorm", gnorm, SAVED_MARKS);
    if (named_has(fields, "progress.path")) {
        named_reals(fields, "progress.path", path, SAVED_MARKS);
        named_real(fields, "progress.last_gnorm", &log->last_gnorm);
        named_count(fields, "progress.rises", &log->rises);
        named_real(fields, "progress.ease", &log->ease);
    }
    for (size_t i = 0; i < SAVED_MARKS; i++) {
        *mark_at(log, i) =
            (progress_mark){as_count(iterations[i]), as_count(steps[i]), f[i], gnorm[i], path[i]};
    }
    named_size(fields, "progress.marks_made", &log->marks_made);
    named_count(fields, "progress.rejections", &log->rejections);
}

static void carry_examination(examination *last, named_fields *fields) {
    probe_result *probe = &last->probe;
    size_t ground = last->ground;
    named_size(fields, "examination.ground", &ground);
    last->ground = (ground_kind)ground;
    named_real(fields, "probe.reach", &probe->reach);
    named_real(fields, "probe.ahead.f", &probe->ahead.f);
    named_real(fields, "probe.ahead.slope", &probe->ahead.slope);
    named_real(fields, "probe.ahead.change", &probe->ahead.change);
    named_real(fields, "probe.descent", &probe->descent);
    named_real(fields, "probe.mean", &probe->mean);
    named_real(fields, "probe.rise", &probe->rise);
    named_real(fields, "probe.bend", &probe->bend);
    named_real(fields, "probe.curvature", &probe->curvature);
    named_real(fields, "probe.slope_error", &probe->slope_error);
    named_real(fields, "probe.rise_error", &probe->rise_error);
}

/* A lower point is taken before the next checkpoint, so none is waiting. */
static void carry_review(review_log *review, named_fields *fields) {
    if (!named_has(fields, "review.verdict")) {
        return;
    }
    size_t verdict = review->verdict;
    named_size(fields, "review.verdict", &verdict);
    review->verdict = (newton_verdict)verdict;
    named_count(fields, "review.next", &review->next);
    named_count(fields, "review.slight_gains", &review->slight_gains);
    named_real(fields, "review.tested_f", &review->tested_f);
    named_real(fields, "review.lower_f", &review->lower_f);
    named_flag(fields, "review.is_restart", &review->is_restart);
}

/* A run that was saved without these gathers them anew. */
static void carry_ftol(ftol_log *log, named_fields *fields) {
    if (!named_has(fields, "agreement.fits")) {
        return;
    }
    twins_log *twins = &log->twins;
    const size_t room = sizeof twins->gradients / sizeof *twins->gradients;
    named_count(fields, "agreement.fits", &log->agreement.fits);
    named_count(fields, "agreement.close_fits", &log->agreement.close_fits);
    named_count(fields, "agreement.trials", &log->agreement.trials);
    named_count(fields, "agreement.wait", &log->agreement.wait);
    named_real(fields, "agreement.most_misfit", &log->agreement.most_misfit);
    named_flag(fields, "agreement.is_refuted", &log->agreement.is_refuted);
    named_real(fields, "twins.found_at", &twins->found_at);
    named_size(fields, "twins.entries", &twins->entries);
    twins->entries = twins->entries <= room ? twins->entries : 0;
    named_reals(fields, "twins.gradients", twins->gradients, twins->entries);
}

void careful_carry(careful_rule *rule, named_fields *fields) {
    carry_progress(&rule->progress, fields);
    carry_examination(&rule->last, fields);
    carry_review(&rule->review, fields);
    carry_ftol(&rule->ftol, fields);
    named_count(fields, "careful.next_examination", &rule->next_examination);
    named_count(fields, "careful.next_review", &rule->next_review);
    named_count(fields, "careful.next_noise", &rule->next_noise);
    named_real(fields, "careful.fall_at_last_look", &rule->fall_at_last_look);
}
