/* A problem is finite at its start, repeatable, and its g is the gradient of its f. It is also
 * tried near the start, where a start of zeros or of equal values no longer hides a mistake.
 * One that gives true_f may be noisy, and then only equal runs need agree. */
#include "check/operator.h"
#include "check/products.h"
#include "support/box.h"

#include <glib.h>
#include <math.h>
#include <string.h>

enum { SHRINKS = 6 };

typedef struct {
    double *x, *g;
    double f;
    bool is_start;
} sample;

/* Where a problem that gives true_f shows noise. Noise that depends on x alone may be in either. */
typedef enum { NO_NOISE, NOISE_IN_F, NOISE_MAYBE_IN_G } noise;

/* g arrives as NaN, to show what the problem leaves unwritten or only adds to. */
static bool evaluate(secant_context *context, sample *at) {
    for (size_t i = 0; i < context->n; i++) {
        at->g[i] = NAN;
    }
    at->f = context->plugin->evaluate(context, at->x, at->g);
    return isfinite(at->f) && first_not_finite(at->g, context->n) == context->n;
}

static double objective(size_t n, const double *x, double *g, void *user) {
    (void)n;
    secant_context *problem = user;
    return problem->plugin->evaluate(problem, x, g);
}

static double true_objective(size_t n, const double *x, double *g, void *user) {
    secant_context *problem = user;
    return isfinite(objective(n, x, g, user)) ? problem->plugin->true_f(problem, x) : NAN;
}

/* Returns false if g is wrong. */
static bool judge_gradient(examiner *exam, const sample *at, noise seen) {
    static const char property[] = "gradient matches finite differences";
    const secant_task task = {.size = sizeof task,
                              .n = exam->first->n,
                              .x = at->x,
                              .objective = seen ? true_objective : objective,
                              .user = exam->first,
                              .seed = gsl_rng_get(exam->random),
                              .lower = exam->first->lower,
                              .upper = exam->first->upper};
    secant_gradient_check found;
    const secant_code code = secant_check_gradient(&task, &found);
    if (code == SECANT_NO_MEMORY) {
        exam_lacks_memory(exam);
        return false;
    }
    if (!exam_still_runs(exam) ||
        (code && !exam_require(exam, property, false, "%s", found.message))) {
        return false;
    }
    if (!found.wrong) {
        exam_prefer(exam, property, !found.blurred,
                    "rounding in f = %.3g hides most components; try another --point", at->f);
        return true;
    }
    const bool negated = fabs(found.given + found.differences) <= 1e-3 * fabs(found.given);
    const bool is_excused = seen == NOISE_MAYBE_IN_G;
    (is_excused ? exam_prefer : exam_require)(
        exam, property, false,
        "the worst is component %zu of %zu, counting from 1: g is %.7g, but differences%s give "
        "%.7g%s",
        found.index + 1, exam->first->n, found.given, seen ? " of true_f" : "", found.differences,
        negated      ? " (the sign is wrong)"
        : is_excused ? ", which noise in g may explain"
                     : "");
    return is_excused;
}

/* The first run has been to other points by now, and the second has not. */
static void judge_repeatability(examiner *exam, const sample *at, sample *again) {
    secant_context *const runs[] = {exam->first, exam->second};
    for (size_t i = 0; i < G_N_ELEMENTS(runs) && !secant_context_failure(exam->first); i++) {
        evaluate(runs[i], again);
        exam_repeatable(exam, "f", &at->f, &again->f, 1);
        exam_repeatable(exam, "g", at->g, again->g, exam->first->n);
    }
}

static noise judge_true_f(examiner *exam, const sample *at, sample *again) {
    secant_context *problem = exam->first;
    const double truth = problem->plugin->true_f(problem, at->x);
    evaluate(problem, again);
    const double repeated = problem->plugin->true_f(problem, at->x);
    if (exam_still_runs(exam)) {
        exam_require(exam, "true_f is finite, and has no noise",
                     isfinite(truth) && truth == repeated, "it was %.17g, and then %.17g", truth,
                     repeated);
    }
    const bool g_varies = memcmp(at->g, again->g, problem->n * sizeof *at->g) != 0;
    if (!g_varies && again->f != at->f) {
        return NOISE_IN_F;
    }
    return g_varies || truth != at->f ? NOISE_MAYBE_IN_G : NO_NOISE;
}

static void examine_point(examiner *exam, const sample *at) {
    sample again = {.x = at->x, .g = g_try_new(double, exam->first->n)};
    if (!again.g) {
        exam_lacks_memory(exam);
        return;
    }
    const noise seen = exam->first->has_true_f ? judge_true_f(exam, at, &again) : NO_NOISE;
    const bool has_gradient = judge_gradient(exam, at, seen);
    if (!seen) {
        judge_repeatability(exam, at, &again);
    }
    g_free(again.g);
    if (has_gradient) {
        examine_products(exam, at->x, at->is_start);
    }
    examine_offer(exam, at->x);
}

static bool examine_start(examiner *exam, sample *at) {
    const size_t n = exam->first->n;
    const bool finite = evaluate(exam->first, at);
    if (!exam_still_runs(exam)) {
        return false;
    }
    const size_t bad = first_not_finite(at->g, n);
    if (isfinite(at->f) && bad < n) {
        return exam_require(exam, "finite values", false,
                            "component %zu of g, counting from 1, is %g or was not written",
                            bad + 1, at->g[bad]);
    }
    if (exam_require(exam, "finite values", finite, "f = %g", at->f)) {
        examine_point(exam, at);
    }
    return finite;
}

static void examine_nearby(examiner *exam, const double *start, sample *at) {
    const box bounds = box_of(exam->first);
    exam_case(exam, "at a random point near the start");
    for (int shrink = 0; shrink < SHRINKS && !secant_context_failure(exam->first); shrink++) {
        for (size_t i = 0; i < exam->first->n; i++) {
            const double reach = pow(0.1, shrink + 1) * (start[i] != 0 ? fabs(start[i]) : 1);
            at->x[i] = box_clamp(&bounds, i, start[i] + exam_uniform(exam, -reach, reach));
        }
        if (evaluate(exam->first, at)) {
            examine_point(exam, at);
            return;
        }
    }
    exam_still_runs(exam);
}

static void examine_points(examiner *exam, double *start, double *x, double *g) {
    const size_t n = exam->first->n;
    const double *point = exam->subject->point;
    exam_case(exam, point ? "at the given point" : "at the start point");
    if (point) {
        memcpy(start, point, n * sizeof *point);
    } else {
        exam->first->plugin->start(exam->first, start);
        exam->second->plugin->start(exam->second, x);
        exam_repeatable(exam, "x0", start, x, n);
        const box bounds = box_of(exam->first);
        box_project(&bounds, start, start);
    }
    examine_side_effects(exam, start);
    if (examine_start(exam, &(sample){start, g, NAN, !point}) && !point && !exam->refusal.code &&
        !secant_context_failure(exam->first)) {
        examine_nearby(exam, start, &(sample){x, g, NAN, false});
    }
}

void examine_problem(examiner *exam) {
    if (!exam_restart(exam, 0, 0)) {
        return;
    }
    examine_unused_fields(exam);
    const size_t n = exam->first->n;
    g_autofree double *vectors = g_try_malloc0_n(n, 3 * sizeof *vectors);
    if (vectors) {
        examine_points(exam, vectors, vectors + n, vectors + 2 * n);
    } else {
        exam_lacks_memory(exam);
    }
}
