#include "script/preconditioner/factored.h"

/* A new factor costs operations on every stored pair, and starts the scaling afresh. So a matrix is
 * used through its factor only if it is the first, or the last one stood for this many steps. */
enum { LASTING_STEPS = 10 };

static const secant_matrix *stored(size_t n, const double *x, void *self) {
    (void)n, (void)x;
    return &((const factored_matrix *)self)->matrix.view;
}

static void stop_callee(secant_context *context, factored_matrix *self) {
    context->callees->stop(self->callee);
    self->callee = NULL;
}

static bool start_callee(secant_context *context, factored_matrix *self) {
    secant_error error;
    self->source = (secant_preconditioner){sizeof self->source, .matrix = stored,
                                           .is_fixed = self->source.is_fixed, .user = self};
    self->callee = context->callees->start(context, "given", NULL, 0, &error);
    return self->callee || instance_blame(context, "%s", error.message);
}

static void pass_on_failure(secant_context *context, const factored_matrix *self) {
    const char *failure = context->callees->failure(self->callee);
    if (failure) {
        instance_blame(context, "%s", failure);
    }
}

/* `given` takes a fixed matrix once. It takes any other whenever it is told that x has moved, and
 * keeps its ordering. */
static void replace(secant_context *context, factored_matrix *self, script_matrix *fresh,
                    secant_preconditioning *call) {
    const bool lasts = !call->binding && (!self->matrix.memory || self->age >= LASTING_STEPS);
    if (call->operations & SECANT_FACTOR) {
        call->release(call);
    }
    call->operations = 0;
    if (lasts || self->source.is_fixed) {
        stop_callee(context, self);
    }
    script_matrix_free(&self->matrix);
    self->matrix = *fresh;
    *fresh = (script_matrix){0};
    self->source.is_fixed = lasts;
    self->age = 0;
}

void factored_precondition(secant_context *context, factored_matrix *self, script_matrix *fresh,
                           secant_preconditioning *call) {
    /* Ranks must agree, and one's block may stay as it was while another's changes. */
    const bool is_new =
        fresh->memory && (call->has_ranks || !script_matrix_equal(fresh, &self->matrix));
    self->age += call->moved && !call->resuming;
    if (is_new) {
        replace(context, self, fresh, call);
    }
    if (!self->matrix.memory || (!self->callee && !start_callee(context, self))) {
        return;
    }
    const secant_preconditioning asked = *call;
    call->given = &self->source;
    call->moved = is_new;
    self->callee->run = context->run;
    self->callee->plugin->precondition(self->callee, call);
    call->given = asked.given;
    call->moved = asked.moved;
    pass_on_failure(context, self);
}

void factored_apply(secant_context *context, const factored_matrix *self,
                    secant_operation operation, const double *v, double *out) {
    self->callee->plugin->apply(self->callee, operation, v, out);
    pass_on_failure(context, self);
}

/* A resumed run factors the matrix again. */
void factored_carry(secant_context *context, factored_matrix *self, secant_carrier *carrier) {
    int64_t numbers[] = {self->age, self->source.is_fixed};
    carrier->move(carrier, numbers, sizeof numbers);
    self->age = numbers[0];
    self->source.is_fixed = numbers[1] != 0;
    if (!script_matrix_carry(&self->matrix, context->n, carrier)) {
        instance_blame(context, "its matrix cannot be restored");
    }
}

void factored_free(secant_context *context, factored_matrix *self) {
    stop_callee(context, self);
    script_matrix_free(&self->matrix);
    *self = (factored_matrix){0};
}
