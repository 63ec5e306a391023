/* Notes whether a run uses what its problem gives as M. The settings cannot tell: with
 * preconditioner = auto, that depends on the problem. */
#ifndef SECANT_SINGLE_OWN_PRECONDITIONER_H
#define SECANT_SINGLE_OWN_PRECONDITIONER_H

#include <secant/registry.h>

/* secant_solve_problem, which sets *is_used as soon as the method calls the problem's M. */
secant_code solve_noting_preconditioner(secant_method *method, secant_context *problem,
                                        const secant_task *task, secant_result *result,
                                        bool *is_used);

#endif
