/* The B of a step, with its eigenvectors on the range of Ψ as long vectors. Neither the run's
 * plugins nor its products are touched. */
#ifndef SECANT_DIAGNOSIS_EIGENVECTORS_H
#define SECANT_DIAGNOSIS_EIGENVECTORS_H

#include "model/model.h"
#include "space/detached.h"

typedef struct {
    detached *vectors; /* its first `rank` rows are the eigenvectors, which are orthonormal */
    size_t rank;
    const double *lambda;
    double zeta_c; /* as the eigenvalues plugin has left it */

    spectrum own;
    double *gram, *blocks, *coefficients;
} eigenvectors;

/* Check memory->failed afterwards. */
void eigenvectors_create(eigenvectors *self, arena *memory, const run_state *run);

/* `known` is the spectrum if the step has needed it, or else NULL. Returns false if the run has
 * ended. */
bool eigenvectors_find(eigenvectors *self, run_state *run, const history *pairs, spectrum *known);

#endif
