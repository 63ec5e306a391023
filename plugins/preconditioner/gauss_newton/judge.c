/* What a trial shows: the multiple c, the next radius, and whether its pair is worth keeping. */
#include "marquardt.h"

#include <math.h>

static const double NOISE = 1e-12; /* a change below this share of f is taken from the slopes */
static const double SLOW = 0.2;    /* a step that gains less than this share of f is slow */
static const double BENT = 0.2;    /* f is no parabola if its degree is this far from 2 */
static const double SURE = 0.01;   /* a doubt below which a trial refutes the bound on c */

typedef struct {
    double length;    /* ‖Ds‖ */
    double curvature; /* ‖Js‖² */
    double multiple;  /* of JᵀJs that is nearest to y, in the norm of D⁻¹ */
    double tangent;   /* of the angle between those two */
} pair_measures;

static pair_measures measure_pair(marquardt *self, const double *x, const double *g) {
    double *s = self->work, *product = self->work + self->n;
    for (size_t i = 0; i < self->n; i++) {
        s[i] = x[i] - self->x[i];
    }
    normal_multiply(&self->normal, s, product);
    double ss = 0, sp = 0, pp = 0, py = 0, yy = 0;
    for (size_t i = 0; i < self->n; i++) {
        const double weight = marquardt_weight(self, i), y = g[i] - self->g[i];
        ss += s[i] * weight * s[i];
        sp += s[i] * product[i];
        pp += product[i] / weight * product[i];
        py += product[i] / weight * y;
        yy += y / weight * y;
    }
    return (pair_measures){sqrt(ss), sp, py / pp, sqrt(fmax(pp / py * (yy / py) - 1, 0))};
}

static bool is_lost_in_noise(const secant_trial *trial) {
    const double noise = fmax(NOISE * fabs(trial->f), trial->noise);
    return -trial->slope < noise && fabs(trial->f_new - trial->f) < noise;
}

static double decrease_of(const secant_trial *trial) {
    return is_lost_in_noise(trial) ? -(trial->slope + trial->slope_new) / 2
                                   : trial->f - trial->f_new;
}

/* The q for which f along the step is f + slope·t + C·t^q. */
static double degree_of(const secant_trial *trial) {
    return (trial->slope_new - trial->slope) / (-decrease_of(trial) - trial->slope);
}

/* y is cJᵀJs, but for the curvature of the residuals. That mostly turns y aside, or bends f away
 * from a parabola, so those two bound its part. c changes only if it lies outside that bound. */
static void estimate_multiple(marquardt_numbers *now, pair_measures pair, double degree) {
    const double doubt = 8 * (pair.tangent + fabs(degree - 2));
    if (fabs(log(pair.multiple / now->multiple)) > doubt && isnormal(pair.multiple)) {
        now->multiple = pair.multiple;
        /* The bound is false if f has a negative constant, or a J that is out of date. */
        if (doubt < SURE) {
            now->least_multiple = fmin(now->least_multiple, pair.multiple);
        }
    }
}

/* Between the minimisers of a parabola and of slope·t + C·t^q, as the radius rule `interpolate`. */
static double share_after_rejection(const secant_trial *trial, double degree) {
    const double rise = trial->slope_new - trial->slope;
    const double parabola = -trial->slope * degree / (2 * rise);
    const double share =
        degree > 1.2 ? sqrt(parabola * pow(-trial->slope / rise, 1 / (degree - 1))) : parabola;
    return fmin(fmax(share, 0.1), 0.5);
}

/* A factor that is smooth in ρ, so that the radius settles in a curved valley where
 * doubling and halving would swing. A model that is nearly exact earns more. */
static double growth_after_success(double rho) {
    const double centred = 2 * fmin(fmax(rho, 0), 1) - 1;
    const double smooth = 1 / fmax(0.5, 1 - centred * centred * centred);
    const double by_error = fmin(sqrt(0.003 / fabs(1 - rho)), 100);
    return by_error > 1 ? fmax(smooth, by_error) : smooth;
}

/* Slow steps are the sign of large residuals, whose curvature JᵀJ
 * lacks. A pair supplies it only if f was near a parabola along its step. */
static bool judge_trial(marquardt *self, const secant_preconditioning *call,
                        const secant_trial *trial, bool had_pairs) {
    marquardt_numbers *now = &self->now;
    const pair_measures pair = call->moved ? measure_pair(self, call->x, call->g)
                                           : measure_pair(self, call->rejected_x, call->rejected_g);
    const double degree = degree_of(trial), decrease = decrease_of(trial);
    estimate_multiple(now, pair, degree);
    if (call->moved) {
        const double predicted =
            had_pairs ? trial->predicted : -trial->slope - now->multiple * pair.curvature / 2;
        const double rho = decrease / predicted;
        now->radius =
            fmax(growth_after_success(rho) * pair.length, rho > 0.75 ? now->radius / 2 : 0);
        now->is_slow = decrease < SLOW * fabs(trial->f);
    } else {
        now->radius = share_after_rejection(trial, degree) * fmin(now->radius, pair.length);
    }
    return now->is_slow && fabs(degree - 2) < BENT;
}

/* The engine shows no trial for a proposal that it has taken. */
static secant_trial trial_of_proposal(const marquardt *self, const secant_preconditioning *call) {
    secant_trial trial = {.size = sizeof trial, .f = self->now.f, .f_new = call->f};
    for (size_t i = 0; i < self->n; i++) {
        trial.slope += self->g[i] * (call->x[i] - self->x[i]);
        trial.slope_new += call->g[i] * (call->x[i] - self->x[i]);
    }
    return trial;
}

bool marquardt_judge(marquardt *self, const secant_preconditioning *call, bool had_pairs) {
    marquardt_numbers *now = &self->now;
    if (call->resuming || !(call->trial || now->has_proposed)) {
        return false;
    }
    if (!call->moved && !call->rejected_x) {
        now->radius = (call->trial ? 0.1 : 0.5) * fmin(now->radius, now->length);
        return false;
    }
    const secant_trial trial = call->trial ? *call->trial : trial_of_proposal(self, call);
    return judge_trial(self, call, &trial, had_pairs && call->trial);
}
