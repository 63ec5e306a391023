/* What a subproblem solver must do depends on its contract. In a trust region, it stays inside and
 * does as well as the Cauchy point; the region's norm is its own choice. With cubic regularisation,
 * it does as well as that model's Cauchy point. In a line search, it keeps to one downhill
 * direction. A regularised step solves (B + σI)z = −g. Each may take the eigenvalues' absolute
 * values. */
#include "check/contracts.h"

#include <math.h>

enum { MEMORY = 7, MAX_DIMENSION = 2 * MEMORY + 1, CASES = 840, CASES_A_RUN = 21 };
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
    exam->view.gnorm = sqrt(dot(made->g, made->g, k));
    exam->view.zeta = curvature;
    exam->view.zeta_c = rank < k ? made->lambda[rank] : curvature;
    exam->view.pairs = (rank + 1) / 2;
    exam_case(exam, "on %s model of dimension %zu, with |g| = %.3g and radius %.3g", names[form], k,
              exam->view.gnorm, made->radius);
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

/* One answer of a solver. */
typedef struct {
    const secant_context *solver;
    const secant_model *model;
    double radius;
    const secant_step *step;
} answer;

/* Every norm in which the eigenvectors have unit length lies between these two. */
static void judge_length(examiner *exam, const answer *given) {
    const secant_step *step = given->step;
    const secant_contract contract = given->solver->contract;
    double largest = 0;
    double sum = 0;
    for (size_t i = 0; i < given->model->dimension; i++) {
        largest = fmax(largest, fabs(step->z[i]));
        sum += fabs(step->z[i]);
    }
    const double length = fmax(largest, step->norm);
    if (contract == SECANT_TRUST_REGION || contract == SECANT_LINE_SEARCH) {
        exam_require(exam, "inside the region", length <= (1 + boundary_tolerance) * given->radius,
                     "the step's length is %.6g times the radius, or more", length / given->radius);
    }
    exam_require(exam, "reports the step's length",
                 step->norm >= (1 - boundary_tolerance) * largest &&
                     step->norm <= (1 + boundary_tolerance) * sum,
                 "norm = %.9g, but z has 2-norm %.9g and max-norm %.9g", step->norm,
                 sqrt(dot(step->z, step->z, given->model->dimension)), largest);
}

/* `penalty` is what a regularisation takes from the decrease, if the solver counts it. */
static void judge_report(examiner *exam, const answer *given, double penalty) {
    const secant_step *step = given->step;
    const double actual = decrease_at(given->model, step->z, false);
    const double convex = decrease_at(given->model, step->z, true);
    const double gap = fmin(
        fmin(fabs(step->decrease - actual), fabs(step->decrease - convex)),
        fmin(fabs(step->decrease + penalty - actual), fabs(step->decrease + penalty - convex)));
    exam_require(exam, "reports the model's decrease", gap <= 1e-3 * fabs(actual),
                 "decrease = %.9g, but the model falls by %.9g", step->decrease, actual - penalty);
}

static void judge_cauchy(examiner *exam, const answer *given, double actual, double cauchy) {
    const double share = 0.99 * secant_cut_share(given->solver);
    exam_require(exam, "Cauchy decrease", actual >= share * cauchy,
                 "the model falls by %.6g, and by %.6g at the Cauchy point", actual, cauchy);
}

static bool judge_region(examiner *exam, const answer *given) {
    judge_cauchy(exam, given, decrease_at(given->model, given->step->z, false),
                 cauchy_decrease(given->model, given->radius));
    judge_report(exam, given, 0);
    return true;
}

static bool judge_cubic(examiner *exam, const answer *given) {
    const secant_model *model = given->model;
    const secant_step *step = given->step;
    const double weight = step->sigma / step->norm;
    if (!exam_require(exam, "reports sigma, the weight times the length",
                      weight > 0 && isfinite(weight), "sigma = %g", step->sigma)) {
        return false;
    }
    const double gnorm = sqrt(dot(model->g, model->g, model->dimension));
    const double curvature = curvature_along(model, model->g, true) / (gnorm * gnorm);
    const double t = 2 * gnorm / (curvature + sqrt(curvature * curvature + 4 * weight * gnorm));
    const double penalty = weight * pow(step->norm, 3) / 3;
    judge_cauchy(exam, given, decrease_at(model, step->z, false) - penalty,
                 t * (gnorm - t * (curvature / 2 + weight * t / 3)));
    judge_report(exam, given, penalty);
    return true;
}

static bool judge_line(examiner *exam, const answer *given) {
    const double slope = dot(given->model->g, given->step->z, given->model->dimension);
    exam_require(exam, "a downhill direction", slope < 0, "g'z = %.6g", slope);
    judge_report(exam, given, 0);
    return true;
}

/* ‖(B + σI)z + g‖ ÷ ‖g‖, less what the rounding of λ + σ can explain. */
static double shifted_residual(const answer *given, bool absolute) {
    const secant_model *model = given->model;
    const secant_step *step = given->step;
    double residual = 0;
    for (size_t i = 0; i < model->dimension; i++) {
        const double lambda = absolute ? fabs(model->lambda[i]) : model->lambda[i];
        const double rounding = 1e-9 * fabs(lambda * step->z[i]);
        residual = hypot(residual,
                         fdim(fabs((lambda + step->sigma) * step->z[i] + model->g[i]), rounding));
    }
    return residual / secant_norm(model->dimension, model->g);
}

/* B + σI need not be definite: a step that predicts no decrease is rejected, which raises σ. */
static bool judge_regularised(examiner *exam, const answer *given) {
    const secant_step *step = given->step;
    if (!exam_require(exam, "reports sigma, which is not negative",
                      step->sigma >= 0 && isfinite(step->sigma), "sigma = %g", step->sigma)) {
        return false;
    }
    const double residual = fmin(shifted_residual(given, false), shifted_residual(given, true));
    exam_require(exam, "solves (B + sigma I)z = -g", residual <= 1e-3,
                 "the residual is %.3g |g|, with sigma = %.6g", residual, step->sigma);
    judge_report(exam, given, step->sigma * dot(step->z, step->z, given->model->dimension) / 2);
    return true;
}

bool contract_judge_step(examiner *exam, const secant_context *solver, const secant_model *model,
                         double radius, const secant_step *step) {
    static bool (*const judge[])(examiner * exam,
                                 const answer *given) = {[SECANT_TRUST_REGION] = judge_region,
                                                         [SECANT_CUBIC] = judge_cubic,
                                                         [SECANT_LINE_SEARCH] = judge_line,
                                                         [SECANT_REGULARISED] = judge_regularised};
    const size_t k = model->dimension;
    const bool finite =
        first_not_finite(step->z, k) == k && isfinite(step->norm) && isfinite(step->decrease);
    if (!exam_require(exam, "finite values", finite, "z, norm or decrease is not finite")) {
        return false;
    }
    if (solver->contract == SECANT_NO_CONTRACT) {
        exam_leaves_out(exam, "whether the step leads downhill or heeds the radius, and its "
                              "reported length and decrease");
        return false;
    }
    const answer given = {solver, model, radius, step};
    judge_length(exam, &given);
    return judge[solver->contract](exam, &given);
}

/* `retry` is the step in the same model, after the first has been rejected. */
static void judge_retry(examiner *exam, size_t k, const secant_step *step,
                        const secant_step *retry) {
    if (exam->first->contract == SECANT_CUBIC) {
        const double weights[] = {step->sigma / step->norm, retry->sigma / retry->norm};
        exam_require(exam, "a smaller radius gives a larger weight", weights[1] > weights[0],
                     "the weight went from %.6g to %.6g", weights[0], weights[1]);
    } else if (exam->first->contract == SECANT_LINE_SEARCH) {
        const double cosine =
            dot(step->z, retry->z, k) / sqrt(dot(step->z, step->z, k) * dot(retry->z, retry->z, k));
        exam_require(exam, "a smaller radius keeps the direction", cosine > 1 - 1e-8,
                     "the cosine between the two steps is %.9g", cosine);
    } else {
        /* In the hard case, σ stays where B + σI is singular. */
        exam_require(exam, "a rejection raises sigma",
                     retry->sigma > step->sigma ||
                         (retry->sigma >= (1 - 1e-9) * step->sigma && retry->norm < step->norm),
                     "sigma went from %.6g to %.6g, as the radius shrank", step->sigma,
                     retry->sigma);
    }
}

/* Returns false if the plugin has failed. */
static bool solve(examiner *exam, const secant_model *model, secant_step *step) {
    double twin_z[MAX_DIMENSION] = {0};
    secant_step twin = {.size = sizeof twin, .z = twin_z, .sigma = NAN};
    *step = (secant_step){.size = sizeof *step, .z = step->z, .sigma = NAN};
    exam->first->plugin->subproblem(exam->first, model, exam->view.radius, step);
    exam->second->plugin->subproblem(exam->second, model, exam->view.radius, &twin);
    if (!exam_still_runs(exam)) {
        return false;
    }
    exam_repeatable(exam, "z", step->z, twin_z, model->dimension);
    return true;
}

static bool examine_case(examiner *exam, const region *given) {
    const secant_contract contract = exam->first->contract;
    secant_step step = {.z = (double[MAX_DIMENSION]){0}};
    secant_step retry = {.z = (double[MAX_DIMENSION]){0}};
    exam_advance(exam, exam->view.f, given->radius, 1, true);
    if (!solve(exam, &given->model, &step)) {
        return false;
    }
    if (!contract_judge_step(exam, exam->first, &given->model, given->radius, &step) ||
        contract == SECANT_TRUST_REGION) {
        return true;
    }
    /* A regularised solver may leave σ at 0 for as long as the step is within Δ. */
    const bool is_slack =
        contract == SECANT_REGULARISED && step.norm > 0 && step.norm < given->radius;
    exam_advance(exam, exam->view.f, (is_slack ? step.norm : given->radius) / 4, -1, false);
    if (!solve(exam, &given->model, &retry)) {
        return false;
    }
    judge_retry(exam, given->model.dimension, &step, &retry);
    return true;
}

/* A solver may adapt σ from step to step, so no run is long enough for that to overflow. */
void examine_subproblem(examiner *exam) {
    bool going = true;
    for (size_t number = 0; going && number < CASES; number++) {
        region given;
        going = number % CASES_A_RUN > 0 || exam_restart(exam, 1000, MEMORY);
        make_case(exam, number, &given);
        going = going && examine_case(exam, &given);
    }
}
