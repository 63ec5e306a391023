#include "preconditioner.h"

#include <math.h>
#include <string.h>

/* The QR factorization may take this many flops, or this many for each number in the data, which
 * is less time than it took to read them. */
static const double FEW_FLOPS = 5e8, FLOPS_A_NUMBER = 256;

/* Far below the 1/4 at x = 0, since most rows are sure of their class by the end. Measured. */
static const double CURVATURE_OF_CLASSES = 0.02;

/* Of a column's deviation. The pairs still make up for an outlier that leaves this much. */
static const double DWARFED = 1e-5;

/* Each dependent column costs as much as a few more rows. */
static preconditioner_form choose_form(const dataset *data) {
    const double features = (double)data->features;
    const double flops = 2 * fmax((double)data->rows, 4 * features) * features * features;
    return flops <= FEW_FLOPS || flops <= FLOPS_A_NUMBER * (double)dataset_nonzeros(data)
               ? FORM_GRAM
               : FORM_SCALES;
}

/* It matters only beside the penalty. Poisson's is the mean of the fitted counts, and so of the
 * targets. */
static double typical_curvature(const regression *fit) {
    if (fit->model != POISSON) {
        return fit->model == LEAST_SQUARES ? 1 : CURVATURE_OF_CLASSES;
    }
    return fit->of_targets.mean > 0 ? fit->of_targets.mean : 1;
}

static bool build(regression_preconditioner *own) {
    const regression *fit = own->fit;
    secant_context *context = own->context;
    own->form = own->form == FORM_AUTO ? choose_form(&fit->data) : own->form;
    const size_t order = fit->data.features + fit->intercept;
    const size_t entries = (own->form == FORM_GRAM ? gram_entries : scales_entries)(order);
    double *room = context->host->allocate(context, order + entries, sizeof *room);
    if (!room) {
        context->host->fail(context, "out of memory for the regression's preconditioner");
        return false;
    }
    own->work = room;
    own->factor = (design_factor){.data = &fit->data,
                                  .columns = fit->columns,
                                  .intercept = fit->intercept,
                                  .order = order,
                                  .root_c = sqrt(typical_curvature(fit)),
                                  .root_l2 = sqrt(fit->l2),
                                  .entries = room + order};
    (own->form == FORM_GRAM ? gram_build : scales_build)(&own->factor);
    return true;
}

static void apply_to_work(const regression_preconditioner *own, secant_operation operation) {
    static const struct {
        int within;
        secant_operation step;
    } steps[] = {{SECANT_SOLVE, SECANT_FACTOR_SOLVE_TRANSPOSED},
                 {SECANT_SOLVE, SECANT_FACTOR_SOLVE},
                 {SECANT_MULTIPLY, SECANT_FACTOR_MULTIPLY},
                 {SECANT_MULTIPLY, SECANT_FACTOR_MULTIPLY_TRANSPOSED}};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        if ((int)operation == steps[i].within || operation == steps[i].step) {
            (own->form == FORM_GRAM ? gram_apply : scales_apply)(&own->factor, steps[i].step,
                                                                 own->work);
        }
    }
}

/* The factor has the intercept first, and x has it last. */
static void apply(size_t n, const double *x, secant_operation operation, const double *v,
                  double *out, void *user) {
    (void)x;
    regression_preconditioner *own = user;
    if (!own->work && !build(own)) {
        memcpy(out, v, n * sizeof *v);
        return;
    }
    const size_t outputs = own->fit->outputs, features = own->fit->data.features;
    const size_t first = own->factor.intercept;
    for (size_t k = 0; k < outputs; k++) {
        for (size_t j = 0; j < own->factor.order; j++) {
            own->work[j < features ? first + j : 0] = v[j * outputs + k];
        }
        apply_to_work(own, operation);
        for (size_t j = 0; j < own->factor.order; j++) {
            out[j * outputs + k] = own->work[j < features ? first + j : 0];
        }
    }
}

/* Whether some column's deviation dwarfs most of its entries that are not 0. */
static bool has_wild_outlier(secant_context *context, const regression *fit) {
    int64_t *votes = context->host->allocate(context, fit->data.features, sizeof *votes);
    for (size_t i = 0; votes && i < fit->data.rows; i++) {
        const feature_row row = features_of(&fit->data, i);
        for (size_t k = 0; k < row.count; k++) {
            const size_t j = feature_at(row, k);
            const bool is_dwarfed = fabs(row.values[k]) < DWARFED * fit->columns[j].deviation;
            votes[j] += row.values[k] == 0 ? 0 : is_dwarfed ? 1 : -1;
        }
    }
    for (size_t j = 0; votes && j < fit->data.features; j++) {
        if (votes[j] > 0) {
            return true;
        }
    }
    return false;
}

/* With a loss that flattens, such an outlier's row may end with no curvature. M would then be far
 * too stiff along its column, and the run would settle before that weight has moved. */
void regression_offer(regression_preconditioner *own, secant_context *context,
                      const regression *fit, preconditioner_form form) {
    *own = (regression_preconditioner){
        .offer = {.size = sizeof own->offer,
                  .apply = apply,
                  .operations = SECANT_SOLVE | SECANT_MULTIPLY | SECANT_FACTOR,
                  .is_fixed = true,
                  .user = own},
        .context = context,
        .fit = fit,
        .form = form};
    const bool misleads =
        form == FORM_AUTO && fit->model != LEAST_SQUARES && has_wild_outlier(context, fit);
    context->preconditioner = form == FORM_NONE || misleads ? NULL : &own->offer;
}
