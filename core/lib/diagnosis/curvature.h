/* Sets the Hessian H at the iterate beside a model B, in the variables D^½x that are free. */
#ifndef SECANT_DIAGNOSIS_CURVATURE_H
#define SECANT_DIAGNOSIS_CURVATURE_H

#include "diagnosis/eigenvectors.h"

/* What does not exist is NaN. */
typedef struct {
    double zeta, zeta_c;     /* the mean of vᵀHv in the range of Ψ, and in its complement */
    double model_error;      /* ‖B − H‖ ÷ ‖H‖, in the Frobenius norm */
    double difference_error; /* the relative error of a product, if they come from differences */
} true_curvature;

typedef struct {
    run_state *run;
    detached *vectors;
    secant_task counted; /* the run's task, with an objective that counts its calls */
    double *work;
} curvature_meter;

/* The meter must stay where it is. Check memory->failed afterwards. */
void curvature_create(curvature_meter *self, arena *memory, run_state *run, detached *vectors);

/* Returns false if the run has ended. */
bool curvature_measure(curvature_meter *self, const eigenvectors *of_b, true_curvature *found);

#endif
