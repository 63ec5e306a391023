/* What the engine does for a plugin of kind `projection`: the moves by which it fits a step to the
 * box l ≤ x ≤ u, with no evaluation. They are those of gradient projection methods, as in Nocedal
 * and Wright's Numerical Optimization, section 16.7. */
#include "linalg/rounding.h"
#include "linalg/small.h"
#include "step/private.h"

#include <math.h>
#include <string.h>

typedef struct {
    secant_projection view; /* first, so that a pointer to it is a pointer to this */
    step_maker *step_maker;
    double allowed;  /* the step's Euclidean length */
    double fraction; /* of the quasi-Newton step that p is, while the decrease is an estimate */
    double t;        /* of the last move, if that was to P(x + tp) */
    double sigma;    /* of p */
    bool has_leapt;  /* in the last move */
} projection_call;

/* The coordinates z of the trial step in the spectrum, less a part whose products are `except`. */
static void locate_step(const step_maker *self, const double *except, double *z) {
    const size_t count = history_count(self->history);
    double *products = self->scratch;
    history_products_with_step(self->history, products);
    for (size_t c = 0; except && c < 2 * count; c++) {
        products[c] -= except[c];
    }
    spectrum_locate(self->spectrum, products, products + count, z);
    z[self->spectrum->view.rank] = 0;
}

/* The trial step's part outside the range of Ψ has the eigenvalue ζᶜ. */
static void describe_trial(step_maker *self) {
    const double *lambda = self->spectrum->lambda;
    const size_t rank = self->spectrum->view.rank;
    secant_step *step = &self->whole.step;
    locate_step(self, NULL, step->z);
    double sbs = lambda[rank] * larger_of(0, self->trial->ss - small_dot(rank, step->z, step->z));
    for (size_t i = 0; i < rank; i++) {
        sbs += lambda[i] * step->z[i] * step->z[i];
    }
    step->decrease = -self->trial->slope - sbs / 2;
    step->norm = sqrt(self->trial->ss);
}

void projection_project(step_maker *self) {
    history_step(self->history, self->whole.coefficients);
    if (self->trial->stopped > 0) {
        describe_trial(self);
    }
}

/* Ends each move. */
static bool show_trial(projection_call *call) {
    const step_maker *self = call->step_maker;
    call->view.decrease = self->whole.step.decrease;
    call->view.is_estimate = !self->spectrum;
    call->view.slope = self->trial->slope;
    call->view.stopped = (int64_t)self->trial->stopped;
    call->view.free_count = (int64_t)self->trial->free_count;
    return run_is_healthy(self->run);
}

static void find_cauchy_step(const secant_model *quadratic, double radius,
                             secant_projection *view) {
    double gg = 0;
    double gbg = 0;
    for (size_t i = 0; i < quadratic->dimension; i++) {
        gg += quadratic->g[i] * quadratic->g[i];
        gbg += quadratic->lambda[i] * quadratic->g[i] * quadratic->g[i];
    }
    const double t = gg > 0 ? fmin(radius / sqrt(gg), gbg > 0 ? gg / gbg : INFINITY) : 0;
    view->cauchy_t = fmin(t, DBL_MAX);
    view->cauchy_decrease = t * (gg - t * gbg / 2);
}

static void start_from_spectrum(projection_call *call) {
    step_maker *self = call->step_maker;
    call->view.unprojected_decrease = self->whole.step.decrease;
    call->sigma = self->whole.step.sigma;
    projection_project(self);
    find_cauchy_step(&self->spectrum->view, self->run->view.radius, &call->view);
}

static bool move_to(projection_call *call, const double *coefficients) {
    step_maker *self = call->step_maker;
    if (run_is_healthy(self->run)) {
        history_step(self->history, coefficients);
        describe_trial(self);
    }
    return show_trial(call);
}

static bool refuse(const step_maker *self, double t, const char *direction) {
    secant_context *plugin = self->run->plugins[SECANT_PROJECTION];
    return plugin_host.fail(plugin, "projection '%s' asked for a step of %g times %s",
                            context_name(plugin), t, direction);
}

static bool shorten(secant_projection *view, double t) {
    projection_call *call = (projection_call *)view;
    step_maker *self = call->step_maker;
    if (!(t > 0 && t <= 1)) {
        return refuse(self, t, "p");
    }
    call->t = t;
    call->has_leapt = false;
    self->whole.step.sigma = t < 1 ? NAN : call->sigma;
    if (self->spectrum) {
        for (size_t c = 0; c <= 2 * history_count(self->history); c++) {
            self->inner.coefficients[c] = t * self->whole.coefficients[c];
        }
        return move_to(call, self->inner.coefficients);
    }
    if (run_is_healthy(self->run)) {
        cut_move_to(self, fmax(t * call->fraction, DBL_MIN));
    }
    return show_trial(call);
}

/* The solver is asked again, since its step must now be given in the eigenvectors. */
static bool decompose(secant_projection *view) {
    projection_call *call = (projection_call *)view;
    step_maker *self = call->step_maker;
    if (self->spectrum) {
        return show_trial(call);
    }
    spectrum *found = run_is_healthy(self->run) ? model_spectrum(self->model) : NULL;
    if (!found || !subproblem_solve_on(self, found, self->run->view.radius, &self->whole)) {
        return false;
    }
    self->spectrum = found;
    start_from_spectrum(call);
    return call->t < 1 ? shorten(view, call->t) : show_trial(call);
}

/* The part d of the step that ends on bounds adds Bd to the gradient of the other variables. On
 * those, Bd = (B − ζᶜI)d lies in the range of Ψ. */
static void shift_gradient(step_maker *self, subspace *on) {
    spectrum *whole = self->spectrum;
    double *z = self->inner.step.z;
    locate_step(self, on->with_s, z);
    for (size_t i = 0; i < whole->view.rank; i++) {
        z[i] *= whole->lambda[i] - whole->lambda[whole->view.rank];
    }
    spectrum_expand(whole, z, self->shift);
    subspace_shift_gradient(on, self->shift);
}

/* The free variables get the fraction of Δ that the stopped ones have left of the allowed length.
 */
static bool minimize(secant_projection *view) {
    projection_call *call = (projection_call *)view;
    step_maker *self = call->step_maker;
    if (!decompose(view) || self->trial->free_count == 0 || view->is_preconditioned ||
        call->has_leapt) {
        return show_trial(call);
    }
    const size_t span = 2 * history_count(self->history);
    subspace *on = history_subspace_of_trial(self->history);
    const double used = larger_of(0, self->trial->ss - on->with_s[span + 1]);
    const double left =
        sqrt(larger_of(LENGTH_ROUNDING, 1 - used / (call->allowed * call->allowed)));
    shift_gradient(self, on);
    spectrum *inner = model_spectrum_on(self->model, on);
    if (!inner || !subproblem_solve_on(self, inner, left * self->run->view.radius, &self->inner)) {
        return false;
    }
    double *coefficients = self->inner.coefficients;
    small_add(span, coefficients, coefficients[span], self->shift);
    history_step_again(self->history, coefficients);
    describe_trial(self);
    return show_trial(call);
}

static bool descend(secant_projection *view, double t) {
    projection_call *call = (projection_call *)view;
    step_maker *self = call->step_maker;
    if (!(t >= 0 && isfinite(t))) {
        return refuse(self, t, "−g");
    }
    if (!decompose(view)) {
        return false;
    }
    call->has_leapt = false;
    if (view->is_preconditioned) {
        space_step_downhill(self->run->space, t);
        describe_trial(self);
        return show_trial(call);
    }
    const size_t span = 2 * history_count(self->history);
    double *coefficients = memset(self->inner.coefficients, 0, span * sizeof(double));
    coefficients[span] = -t;
    return move_to(call, coefficients);
}

static bool restart(secant_projection *view) { return shorten(view, 1); }

static secant_path_step survey(secant_projection *view, double t) {
    const step_maker *self = ((projection_call *)view)->step_maker;
    if (!(t >= 0)) {
        refuse(self, t, "−g");
    }
    return run_is_healthy(self->run) && !view->is_preconditioned
               ? space_survey_path(self->run->space, t)
               : (secant_path_step){INFINITY, -INFINITY, 0};
}

static bool leap(secant_projection *view, double t, double share) {
    projection_call *call = (projection_call *)view;
    step_maker *self = call->step_maker;
    const double length = survey(view, t).length;
    if (!(length <= LARGEST_RADIUS)) {
        return run_is_healthy(self->run) && refuse(self, t, "−g, whose length is not finite");
    }
    if (!decompose(view)) {
        return false;
    }
    space_step_along_path(self->run->space, t, length);
    describe_trial(self);
    self->whole.step.decrease = -self->trial->slope;
    self->whole.step.sigma = NAN;
    self->leap.share = share;
    call->has_leapt = true;
    return show_trial(call);
}

static secant_projection view_of(const step_maker *self) {
    const space *in = self->run->space;
    return (secant_projection){.size = sizeof(secant_projection),
                               .unprojected_decrease = self->whole.step.decrease,
                               .cauchy_t = NAN,
                               .cauchy_decrease = NAN,
                               .minimize = minimize,
                               .descend = descend,
                               .restart = restart,
                               .shorten = shorten,
                               .decompose = decompose,
                               .is_preconditioned = space_form(in) == FORM_OPERATOR,
                               .active_count = (int64_t)space_iterate(in)->active,
                               .last_f = self->last.f,
                               .last_length = self->last.length,
                               .last_slope = self->last.slope,
                               .last_slope_new = self->last.slope_new,
                               .survey = survey,
                               .leap = leap};
}

/* Describes P(x + p), by an estimate if the plugin and the pairs allow that. */
static bool arrive(projection_call *call, const secant_context *plugin) {
    step_maker *self = call->step_maker;
    if (self->spectrum) {
        start_from_spectrum(call);
        return true;
    }
    if (self->trial->stopped == 0) {
        return plugin->plugin->on_demand || !plugin->sees_every_step || decompose(&call->view);
    }
    cut_estimate(self);
    return (plugin->plugin->on_demand && history_clears_binding(self->history)) ||
           decompose(&call->view);
}

/* The subproblem's own norm may be shorter than the Euclidean one. */
static void settle_length(const projection_call *call) {
    step_maker *self = call->step_maker;
    secant_step *step = &self->whole.step;
    if (call->has_leapt) {
        self->leap.radius_before = self->run->view.radius;
        self->run->view.radius = larger_of(self->run->view.radius, step->norm);
    } else {
        step->norm = fmin(step->norm, call->allowed);
    }
}

bool projection_refine(step_maker *self) {
    if (!run_has_bounds(self->run)) {
        if (self->spectrum) {
            projection_project(self);
        }
        return true;
    }
    const secant_step *step = &self->whole.step;
    secant_context *plugin = self->run->plugins[SECANT_PROJECTION];
    projection_call call = {.view = view_of(self),
                            .step_maker = self,
                            .allowed = fmax(step->norm, self->run->view.radius),
                            .fraction = self->cut.fraction,
                            .t = 1,
                            .sigma = step->sigma};
    bool going = arrive(&call, plugin);
    if (going && (self->trial->stopped > 0 || plugin->sees_every_step) &&
        (going = show_trial(&call))) {
        plugin->plugin->projection(plugin, &call.view);
        going = step_survives(self, plugin);
    }
    settle_length(&call);
    return going;
}
