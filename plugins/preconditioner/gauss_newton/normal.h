/* The normal matrix JᵀJ, which is dense or sparse as J is. */
#ifndef SECANT_GAUSS_NEWTON_NORMAL_H
#define SECANT_GAUSS_NEWTON_NORMAL_H

#include <secant/preconditioner.h>

/* It starts as zero bytes. */
typedef struct {
    secant_matrix matrix;
    double *values;
    int64_t *starts, *indices;
} normal_matrix;

typedef enum { NORMAL_DONE, NORMAL_TOO_LARGE, NORMAL_NO_MEMORY } normal_status;

/* J must have passed matrix_check_layout. After a failure there is no matrix. */
normal_status normal_form(normal_matrix *self, const secant_matrix *jacobian, double most_bytes);
void normal_free(normal_matrix *self);

void normal_multiply(const normal_matrix *self, const double *v, double *out);

#endif
