/* The steps of an evaluation, which products with the Hessian take too. Here x and g include the
 * fixed variables. */
#ifndef SIF_EVALUATE_H
#define SIF_EVALUATE_H

#include "problem.h"

/* Each leaves its block's results in the program's registers. Groups read the inner values. */
void sif_run_elements(const sif_block *block, const double *x);
void sif_run_groups(const sif_problem *problem, const sif_block *block, const double *x);

void sif_store_result(const sif_block *block, size_t index, double *lanes);

/* Returns f, and writes all of g but what comes through the inner elements. For that it leaves
 * their slopes and their weights, which the second function multiplies out. */
double sif_run_blocks(sif_problem *problem, const double *x, double *g);
void sif_add_inner_slopes(const sif_block *block, const double *weights, double *g);

#endif
