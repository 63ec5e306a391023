/* A lean store that may keep its pairs in single precision does so only while that is safe. */
#ifndef SECANT_ENGINE_PRECISION_H
#define SECANT_ENGINE_PRECISION_H

#include "engine/store.h"
#include "state/tape.h"

/* Call it when a pair has been stored, and before r is made. */
void precision_review(pair_store *store);

/* Converts the pairs, if they are not in that precision. */
void precision_set(pair_store *store, bool single);

/* Saves the precision, or restores it to a store that has its pairs as doubles. */
void precision_carry(pair_store *store, tape *on);

#endif
