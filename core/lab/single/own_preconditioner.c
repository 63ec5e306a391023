#include "single/own_preconditioner.h"

typedef struct {
    const secant_preconditioner *own;
    bool *is_used;
} usage;

static const secant_preconditioner *note_use(void *user) {
    const usage *noted = user;
    *noted->is_used = true;
    return noted->own;
}

static void apply(size_t n, const double *x, secant_operation operation, const double *v,
                  double *out, void *user) {
    const secant_preconditioner *own = note_use(user);
    own->apply(n, x, operation, v, out, own->user);
}

static const secant_matrix *matrix(size_t n, const double *x, void *user) {
    const secant_preconditioner *own = note_use(user);
    return own->matrix(n, x, own->user);
}

static const secant_matrix *jacobian(size_t n, const double *x, void *user) {
    const secant_preconditioner *own = note_use(user);
    return own->jacobian(n, x, own->user);
}

secant_code solve_noting_preconditioner(secant_method *method, secant_context *problem,
                                        const secant_task *task, secant_result *result,
                                        bool *is_used) {
    const secant_preconditioner *own = problem->preconditioner;
    *is_used = false;
    if (!own || !SECANT_HAS(own, user)) { /* the library refuses one that lacks its size */
        return secant_solve_problem(method, problem, task, result);
    }
    usage noted = {own, is_used};
    const secant_preconditioner relay = {.size = sizeof relay,
                                         .apply = own->apply ? apply : NULL,
                                         .operations = own->operations,
                                         .matrix = own->matrix ? matrix : NULL,
                                         .jacobian = own->jacobian ? jacobian : NULL,
                                         .is_fixed = own->is_fixed,
                                         .user = &noted};
    problem->preconditioner = &relay;
    const secant_code code = secant_solve_problem(method, problem, task, result);
    problem->preconditioner = own;
    return code;
}
