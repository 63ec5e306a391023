#ifndef SECANT_SOLVER_LBFGSPP_SOLVE_H
#define SECANT_SOLVER_LBFGSPP_SOLVE_H

#include <secant/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

void lbfgspp_solve(secant_context *context, secant_driver *driver);

#ifdef __cplusplus
}
#endif
#endif
