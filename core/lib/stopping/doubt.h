/* When the first-order tests of the rule `careful` need a second opinion. */
#ifndef SECANT_STOPPING_DOUBT_H
#define SECANT_STOPPING_DOUBT_H

#include "stopping/settled.h"

/* Whether a Newton test costs about as much as the wait for f to settle, and so can replace it. */
bool doubt_is_cheap_to_settle(const evidence *known);

/* Whether that is so, or the run shows signs of a valley that it has not followed. */
bool doubt_is_raised(const evidence *known);

/* Whether there are signs of such a valley that need no probe, and no small recent fall. */
bool doubt_spoils_estimate(const evidence *known);

/* With too many variables for a Newton test: whether x seems to be still on its way. */
bool doubt_needs_more_steps(const evidence *known);

#endif
