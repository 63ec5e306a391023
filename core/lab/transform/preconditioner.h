/* A problem's preconditioner after the change of variables x = A(z − c). M becomes AᵀMA, a factor R
 * becomes RA, and a Jacobian J becomes JA. */
#ifndef SECANT_TRANSFORM_PRECONDITIONER_H
#define SECANT_TRANSFORM_PRECONDITIONER_H

#include "transform/variables.h"

#include <secant/preconditioner.h>

/* A rotation fills a matrix, so one of more variables than this is withheld. */
enum { MOST_ROTATED_COLUMNS = 1000 };

/* An operation in z is the original's between these two. */
void mapped_operand(const variable_change *change, size_t n, secant_operation operation,
                    const double *v, double *operand);
void mapped_result(const variable_change *change, size_t n, secant_operation operation,
                   const double *result, double *out);

/* It starts as zero bytes. */
typedef struct {
    secant_matrix view;
    double *values;
    int64_t *starts, *indices;
} mapped_matrix;

/* Makes AᵀMA if `is_square`, and otherwise JA. */
secant_code mapped_matrix_make(mapped_matrix *mapped, const variable_change *change, size_t n,
                               const secant_matrix *original, bool is_square, secant_error *error);
void mapped_matrix_free(mapped_matrix *mapped);

#endif
