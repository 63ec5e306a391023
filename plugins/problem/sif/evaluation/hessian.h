/* Exact products with a problem's Hessian. */
#ifndef SIF_HESSIAN_H
#define SIF_HESSIAN_H

#include "problem.h"

typedef struct sif_hessian sif_hessian;

/* Takes a reader of its own, which is zeroed but for its limits, and lives in reader->kept.
 * Returns NULL after a refusal. The problem must outlive it. */
sif_hessian *sif_hessian_create(sif_reader *reader, const sif_problem *problem);

/* What depends on x alone is kept, for later products at the same x. */
void sif_hessian_times(sif_hessian *self, const double *x, const double *v, double *hv);

#endif
