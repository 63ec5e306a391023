/* What a Lua problem gives as M. */
#ifndef SECANT_SCRIPT_OFFER_H
#define SECANT_SCRIPT_OFFER_H

#include "script/preconditioner/matrix.h"

/* It starts as zero bytes. */
typedef struct {
    secant_preconditioner given;
    secant_context *problem;
    int parts; /* their first slot */
    script_matrix matrix;
} script_offer;

/* Sets problem->preconditioner, if the file has one. It follows the kind's own slots. */
void script_offer_create(secant_context *problem, script_offer *offer);

#endif
