/* A face of the box is a choice of held variables. The model's matrix is built from whole pairs,
 * and then decomposed over the other variables alone, for which it needs the products there. */
#ifndef SECANT_ENGINE_FACE_H
#define SECANT_ENGINE_FACE_H

#include "engine/store.h"

typedef struct {
    size_t free_count;
    secant_pairs pairs;   /* with their weights, but not the values at their ends */
    const double *with_s; /* for a step's face: the products of V's columns, then s, with s */
} face;

/* The face of the iterate, which without bounds is the whole space. A face lasts until the next. */
face face_of_iterate(pair_store *store);

/* The whole space, with every product measured afresh, and the values at the ends. The store's own
 * products stay as they are, so that asking for this changes no later step. */
face face_of_lean_store(pair_store *store);

/* The face on which the trial step has ended, with `stopped` variables more than the iterate's. */
face face_of_step(pair_store *store, size_t stopped);

/* Clears the newest y in the variables that were held during its step, which has `moved` the
 * iterate or not. Bs is right only on the face, so a y that has taken it in needs this. */
void face_confine_y(pair_store *store, bool moved);

/* Replaces the face's g by g + [S Y]·coefficients. */
void face_shift_gradient(pair_store *store, face *on, const double *coefficients);

#endif
