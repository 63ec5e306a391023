/* The inside of a model. */
#ifndef SECANT_MODEL_PRIVATE_H
#define SECANT_MODEL_PRIVATE_H

#include "model/complement.h"
#include "model/model.h"

struct model {
    run_state *run;
    history *history;
    arena *memory;
    secant_context *update;
    double *alpha, *beta, *yr, *coefficients;
    complement rest; /* it has no room until it is needed */
    bool has_spectrum;
    spectrum whole, inner; /* the second only with bounds */
};

#endif
