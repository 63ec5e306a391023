/* The derivative of a type's results along a direction v, in two programs: one for what depends on
 * x alone, and one that is linear in v. */
#ifndef SIF_TANGENT_H
#define SIF_TANGENT_H

#include "program.h"

typedef struct {
    sif_program *coefficients; /* takes the type's inputs */
    sif_program *linear; /* takes v for the variables, and those coefficients as its parameters */
} sif_tangent;

/* The derivative of the type's value is left as 0 unless `with_value`. */
sif_tangent sif_compile_tangent(sif_reader *reader, const sif_program *type, bool with_value);

#endif
