/* What a subproblem solver must do depends on its contract. In a trust region, it stays inside and
 * does as well as the Cauchy point; the region's norm is its own choice. With cubic regularisation,
 * it does as well as that model's Cauchy point. In a line search, it keeps to one downhill
 * direction. Each may take the eigenvalues' absolute values. */
#include "check/examiner.h"

#include <math.h>

enum { MEMORY = 7, MAX_DIMENSION = 2 * MEMORY + 1, CASES = 840 };
static const double boundary_tolerance = 1e-4;

typedef enum { DEFINITE, INDEFINITE, SINGULAR, HARD, ILL_CONDITIONED, NEGATIVE, SHAPES } shape;

typedef struct {
    secant_model model;
    double lambda[MAX_DIMENSION], g[MAX_DIMENSION];
    double radius;
} region;

static void make_case(examiner *exam, size_t number, region *made) {
    static const char *const names[SHAPES] = {"a definite",  "an indefinite",      "a singular",
                                              "a hard-case", "an ill-conditioned", "a concave"};
    const shape form = (shape)(number % SHAPES);
    const size_t k = 1 + number / SHAPES % MAX_DIMENSION;
    const size_t rank = k < MAX_DIMENSION && exam_uniform(exam, 0, 1) < 0.2 ? k : k - 1;
    const double curvature = pow(10, exam_uniform(exam, -3, 3));
    const double slope = pow(10, exam_uniform(exam, -4, 4));
    const double spread = form == ILL_CONDITIONED ? 6 : 1;
    for (size_t i = 0; i < k; i++) {
        const bool flip = form == NEGATIVE || (form == INDEFINITE && exam_gaussian(exam) < 0);
        made->lambda[i] =
            (flip ? -1 : 1) * curvature * pow(10, exam_uniform(exam, -spread, spread));
        made->g[i] = slope * exam_gaussian(exam);
    }
    const size_t special = rank > 0 ? gsl_rng_uniform_int(exam->random, rank) : 0;
    if (form == SINGULAR) {
        made->lambda[special] = 0;
    } else if (form == HARD && k > 1) {
        made->lambda[special] *= -1;
        made->g[special] = 0;
    }
    made->radius = slope / curvature * pow(10, exam_uniform(exam, -3, 3));
    made->model = (secant_model){sizeof made->model, k, rank, made->lambda, .g = made->g};
    exam_case(exam, "on %s model of dimension %zu, with |g| = %.3g and radius %.3g", names[form], k,
              sqrt(dot(made->g, made->g, k)), made->radius);
}

static double curvature_along(const secant_model *model, const double *z, bool absolute) {
    double sum = 0;
    for (size_t i = 0; i < model->dimension; i++) {
        sum += (absolute ? fabs(model->lambda[i]) : model->lambda[i]) * z[i] * z[i];
    }
    return sum;
}

static double decrease_at(const secant_model *model, const double *z, bool absolute) {
    return -dot(model->g, z, model->dimension) - 0.5 * curvature_along(model, z, absolute);
}

static double cauchy_decrease(const secant_model *model, double radius) {
    const double gg = dot(model->g, model->g, model->dimension);
    const double curvature = curvature_along(model, model->g, true) / gg;
    const double length = curvature > 0 ? fmin(radius, sqrt(gg) / curvature) : radius;
    return length * (sqrt(gg) - 0.5 * curvature * length);
}

/* Every norm in which the eigenvectors have unit length lies between these two. */
static void judge_length(examiner *exam, const region *given, const secant_step *step) {
    double largest = 0;
    double sum = 0;
    for (size_t i = 0; i < given->model.dimension; i++) {
        largest = fmax(largest, fabs(step->z[i]));
        sum += fabs(step->z[i]);
    }
    const double length = fmax(largest, step->norm);
    if (exam->first->contract != SECANT_CUBIC) {
        exam_require(exam, "inside the region", length <= (1 + boundary_tolerance) * given->radius,
                     "the step's length is %.6g times the radius, or more", length / given->radius);
    }
    exam_require(exam, "reports the step's length",
                 step->norm >= (1 - boundary_tolerance) * largest &&
                     step->norm <= (1 + boundary_tolerance) * sum,
                 "norm = %.9g, but z has 2-norm %.9g and max-norm %.9g", step->norm,
                 sqrt(dot(step->z, step->z, given->model.dimension)), largest);
}

/* `penalty` is what a regularisation takes from the decrease, if the solver counts it. */
static void judge_report(examiner *exam, const region *given, const secant_step *step,
                         double penalty) {
    const double actual = decrease_at(&given->model, step->z, false);
    const double convex = decrease_at(&given->model, step->z, true);
    const double gap = fmin(
        fmin(fabs(step->decrease - actual), fabs(step->decrease - convex)),
        fmin(fabs(step->decrease + penalty - actual), fabs(step->decrease + penalty - convex)));
    exam_require(exam, "reports the model's decrease", gap <= 1e-3 * fabs(actual),
                 "decrease = %.9g, but the model falls by %.9g", step->decrease, actual - penalty);
}

static void judge_cauchy(examiner *exam, double actual, double cauchy) {
    const double share = 0.99 * secant_cut_share(exam->first);
    exam_require(exam, "Cauchy decrease", actual >= share * cauchy,
                 "the model falls by %.6g, and by %.6g at the Cauchy point", actual, cauchy);
}

static void judge_region(examiner *exam, const region *given, const secant_step *step) {
    judge_cauchy(exam, decrease_at(&given->model, step->z, false),
                 cauchy_decrease(&given->model, given->radius));
    judge_report(exam, given, step, 0);
}

static void judge_cubic(examiner *exam, const region *given, const secant_step *step,
                        const secant_step *shorter) {
    const secant_model *model = &given->model;
    const double weight = step->sigma / step->norm;
    if (!exam_require(exam, "reports sigma, the weight times the length",
                      weight > 0 && isfinite(weight), "sigma = %g", step->sigma)) {
        return;
    }
    const double gnorm = sqrt(dot(model->g, model->g, model->dimension));
    const double curvature = curvature_along(model, model->g, true) / (gnorm * gnorm);
    const double t = 2 * gnorm / (curvature + sqrt(curvature * curvature + 4 * weight * gnorm));
    const double penalty = weight * pow(step->norm, 3) / 3;
    judge_cauchy(exam, decrease_at(model, step->z, false) - penalty,
                 t * (gnorm - t * (curvature / 2 + weight * t / 3)));
    judge_report(exam, given, step, penalty);
    exam_require(exam, "a smaller radius gives a larger weight",
                 shorter->sigma / shorter->norm > weight, "the weight went from %.6g to %.6g",
                 weight, shorter->sigma / shorter->norm);
}

static void judge_line(examiner *exam, const region *given, const secant_step *step,
                       const secant_step *shorter) {
    const size_t k = given->model.dimension;
    const double slope = dot(given->model.g, step->z, k);
    const double cosine = dot(step->z, shorter->z, k) /
                          sqrt(dot(step->z, step->z, k) * dot(shorter->z, shorter->z, k));
    exam_require(exam, "a downhill direction", slope < 0, "g'z = %.6g", slope);
    exam_require(exam, "a smaller radius keeps the direction", cosine > 1 - 1e-8,
                 "the cosine between the two steps is %.9g", cosine);
    judge_report(exam, given, step, 0);
}

/* Returns false if the plugin has failed. */
static bool solve(examiner *exam, const region *given, double radius, secant_step *step) {
    double twin_z[MAX_DIMENSION] = {0};
    secant_step twin = {.size = sizeof twin, .z = twin_z, .sigma = NAN};
    *step = (secant_step){.size = sizeof *step, .z = step->z, .sigma = NAN};
    exam_advance(exam, exam->view.f, radius, 1, true);
    exam->view.gnorm = sqrt(dot(given->g, given->g, given->model.dimension));
    exam->first->plugin->subproblem(exam->first, &given->model, radius, step);
    exam->second->plugin->subproblem(exam->second, &given->model, radius, &twin);
    if (!exam_still_runs(exam)) {
        return false;
    }
    exam_repeatable(exam, "z", step->z, twin_z, given->model.dimension);
    return true;
}

static bool examine_case(examiner *exam, const region *given) {
    const size_t k = given->model.dimension;
    const secant_contract contract = exam->first->contract;
    secant_step step = {.z = (double[MAX_DIMENSION]){0}};
    secant_step shorter = {.z = (double[MAX_DIMENSION]){0}};
    if (!solve(exam, given, given->radius, &step) ||
        (contract != SECANT_TRUST_REGION && !solve(exam, given, given->radius / 4, &shorter))) {
        return false;
    }
    const bool finite =
        first_not_finite(step.z, k) == k && isfinite(step.norm) && isfinite(step.decrease);
    if (!exam_require(exam, "finite values", finite, "z, norm or decrease is not finite")) {
        return true;
    }
    judge_length(exam, given, &step);
    if (contract == SECANT_TRUST_REGION) {
        judge_region(exam, given, &step);
    } else {
        (contract == SECANT_CUBIC ? judge_cubic : judge_line)(exam, given, &step, &shorter);
    }
    return true;
}

void examine_subproblem(examiner *exam) {
    bool going = exam_restart(exam, 1000, MEMORY);
    for (size_t number = 0; going && number < CASES; number++) {
        region given;
        make_case(exam, number, &given);
        going = examine_case(exam, &given);
    }
}
