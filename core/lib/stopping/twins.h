/* Finds two variables that are nearly dependent, such as the weights of two columns of data that
 * are nearly proportional. Their entries of g then stay in proportion. The valley between them
 * adds so little to the falls of f that it shows only once those have all but ended. */
#ifndef SECANT_STOPPING_TWINS_H
#define SECANT_STOPPING_TWINS_H

#include "run/run.h"

enum { TWINS_GRADIENTS = 12, TWINS_MOST_VARIABLES = 500 };

/* Starts as zeros. */
typedef struct {
    double gradients[TWINS_GRADIENTS * TWINS_MOST_VARIABLES]; /* the first, whole */
    size_t entries;                                           /* of those, so far */
    double found_at; /* ‖g‖ when twins were last found */
} twins_log;

/* Call it at each new iterate. */
void twins_note(twins_log *log, run_state *run);

/* Whether they were found at a ‖g‖ much like this one, so that another search would be wasted. */
bool twins_are_known(const twins_log *log, const run_state *run);

/* Among the variables that are not at a bound. It is false if there are too many to tell. */
bool twins_exist(twins_log *log, run_state *run);

#endif
