/* A radius rule accepts good steps, rejects impossible ones, and shrinks after a rejection. */
#include "check/contracts.h"

#include <math.h>

enum { RUNS = 80, STEPS = 20 };

/* A step along a parabola, which has the chosen ρ and starts from the made-up run's iterate. */
static secant_trial make_trial(examiner *exam) {
    static const double rhos[] = {1, 1, 0.9, 0.5, 0.1, 1e-3, 0, -0.5, -10, -1e6, 3, -INFINITY};
    const secant_run *view = &exam->view;
    const double rho = rhos[gsl_rng_uniform_int(exam->random, sizeof rhos / sizeof *rhos)];
    const bool on_boundary = exam_uniform(exam, 0, 1) < 0.5;
    const double length = view->radius * (on_boundary ? 1 : exam_uniform(exam, 0.01, 1));
    const double slope = -view->gnorm * length * exam_uniform(exam, 0.1, 1);
    const double predicted = -slope / (on_boundary ? exam_uniform(exam, 1, 2) : 2);
    const double slope_new = isfinite(rho) ? -2 * rho * predicted - slope : NAN;
    const double across = view->gnorm * pow(10, exam_uniform(exam, -1, 0.3));
    exam_case(exam, "with rho = %g, radius %.3g and a step of %.3g", rho, view->radius, length);
    return (secant_trial){.size = sizeof(secant_trial),
                          .radius = view->radius,
                          .step_norm = length,
                          .f = view->f,
                          .f_new = view->f - rho * predicted,
                          .slope = slope,
                          .slope_new = slope_new,
                          .predicted = predicted,
                          .rho = rho,
                          .gnorm = view->gnorm,
                          .gnorm_new = hypot(slope_new / length, across)};
}

static secant_verdict decide(secant_context *context, const secant_trial *trial) {
    secant_verdict verdict = {.size = sizeof verdict, .radius = trial->radius, .rho = trial->rho};
    context->plugin->radius(context, trial, &verdict);
    return verdict;
}

void contract_judge_verdict(examiner *exam, secant_contract contract, const secant_trial *trial,
                            const secant_verdict *verdict, bool answers_for_radius) {
    if (contract == SECANT_LINE_SEARCH || contract == SECANT_NO_CONTRACT) {
        exam_require(exam, "a positive radius", verdict->radius > 0, "the new radius is %g",
                     verdict->radius);
    } else {
        exam_require(exam, "a finite, positive radius",
                     isfinite(verdict->radius) && verdict->radius > 0, "the new radius is %g",
                     verdict->radius);
    }
    if (contract == SECANT_NO_CONTRACT) {
        exam_leaves_out(exam,
                        "which steps are accepted, and whether a rejection shrinks the radius");
        return;
    }
    if (!isfinite(trial->f_new)) {
        exam_require(exam, "rejects a point outside the domain", !verdict->accept,
                     "the step was accepted");
    }
    /* A line search may turn down a good step for a longer one, if f still falls at its end. */
    if (contract == SECANT_LINE_SEARCH && trial->f_new < trial->f && trial->slope_new < 0) {
        return;
    }
    if (fabs(trial->rho - 1) < 1e-3) {
        exam_require(exam, "accepts a step that the model predicted", verdict->accept,
                     "the step was rejected");
    }
    if (!verdict->accept && answers_for_radius) {
        exam_require(exam, "shrinks after a rejection", verdict->radius < trial->radius,
                     "the new radius is %g", verdict->radius);
    }
}

/* The run does as the rule says. It ends where the next Δ is of no use, or where the changes in f
 * would be lost in rounding. */
static bool follow(examiner *exam, const secant_trial *trial, const secant_verdict *verdict) {
    secant_run *view = &exam->view;
    const bool is_inside = isfinite(trial->f_new);
    const bool moves = verdict->accept && is_inside;
    view->gnorm = moves ? trial->gnorm_new : trial->gnorm;
    view->exact = verdict->exact;
    view->sy = trial->slope_new - trial->slope;
    view->sbs = is_inside ? -2 * (trial->slope + trial->predicted) : NAN;
    view->pairs += view->sy > 0 && view->pairs < exam->first->memory;
    exam_advance(exam, moves ? trial->f_new : trial->f, verdict->radius, verdict->rho, moves);
    const double change = view->gnorm * view->radius;
    return change > 1e-6 * fabs(view->f) && change < 1e100;
}

static bool examine_run(examiner *exam) {
    exam->view.radius = pow(10, exam_uniform(exam, -3, 3));
    exam->view.gnorm = pow(10, exam_uniform(exam, -3, 3));
    exam->view.f = exam->view.radius * exam->view.gnorm * exam_gaussian(exam);
    bool going = true;
    for (size_t step = 0; going && step < STEPS; step++) {
        const secant_trial trial = make_trial(exam);
        const secant_verdict first = decide(exam->first, &trial);
        const secant_verdict second = decide(exam->second, &trial);
        if (!exam_still_runs(exam)) {
            return false;
        }
        exam_repeatable(exam, "the verdict", (double[]){first.radius, first.accept},
                        (double[]){second.radius, second.accept}, 2);
        contract_judge_verdict(exam, exam->first->contract, &trial, &first, step > 0);
        going = follow(exam, &trial, &first);
    }
    return true;
}

void examine_radius(examiner *exam) {
    for (size_t run = 0; run < RUNS; run++) {
        exam_case(exam, "at the start of a run");
        if (!exam_restart(exam, 1000, 5) || !examine_run(exam)) {
            return;
        }
    }
}
