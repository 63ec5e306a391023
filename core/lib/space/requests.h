/* The points and vectors that plugins ask about. They have their own room, which is taken when it
 * is first needed, so a request disturbs no trial. */
#ifndef SECANT_SPACE_REQUESTS_H
#define SECANT_SPACE_REQUESTS_H

#include "space/difference.h"

/* The span is `count` columns of V from `first` on, which may be the trial s. */
typedef struct {
    size_t first, count;
    const double *coefficients;
    double random; /* the length of a random part */
    uint64_t seed;
    bool from_start; /* of the trial that has just been accepted, and not from the iterate x */
} request_vector;

/* Makes the vector v. Returns false for want of memory. */
bool space_begin_request(space *self, const request_vector *vector);

/* Makes P(x + v) the candidate, until it has been measured. */
void space_propose_request(space *self);

/* What a product with the Hessian at x reads and writes. */
hessian_product space_show_request(const space *self);

typedef struct {
    double ss, sy, yy, slope, absolute_sy;
} request_sums;

/* Measures the pair that the evaluation or the product has made, and writes its products with the
 * span's columns. */
request_sums space_measure_request(space *self, double *with_s, double *with_y);

/* Sets that pair aside. If the memory holds no more, the first that was set aside is lost. */
void space_set_request_aside(space *self);

/* Moves the first of those to the spare slot, where it stands for the trial's pair. */
void space_adopt_request(space *self);

/* Forgets the rest. */
void space_clear_requests(space *self);

#endif
