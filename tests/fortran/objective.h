/* The programs in C and in Fortran share one compiled objective, so that it has the same bits. */
#ifndef SECANT_TESTS_FORTRAN_OBJECTIVE_H
#define SECANT_TESTS_FORTRAN_OBJECTIVE_H

#include <stddef.h>

double chained_rosenbrock(size_t n, const double *x, double *g, void *user);

#endif
