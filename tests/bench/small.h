/* The costs that do not grow with n. Each function prints its figures. */
#ifndef SECANT_BENCH_SMALL_H
#define SECANT_BENCH_SMALL_H

void compare_eigen_solvers(void);

/* Call it before any other solve, so that its first call has to load the plugins. */
void time_whole_solve(void);

#endif
