/* What the key ftol decides: when an estimate of the decrease that is left may take the place of
 * the wait for f to settle. These make no evaluation. */
#ifndef SECANT_STOPPING_FTOL_H
#define SECANT_STOPPING_FTOL_H

#include "stopping/agreement.h"
#include "stopping/settled.h"
#include "stopping/twins.h"

/* Starts as zeros. */
typedef struct {
    agreement_log agreement;
    twins_log twins;
} ftol_log;

/* Call it for each row. */
void ftol_note(ftol_log *log, run_state *run, bool accepted);

/* Whether the user has said how much of f matters. */
static inline bool ftol_is_set(const run_state *run) { return run->settings[KEY_FTOL] > 0; }

/* The decrease that may be left. */
double ftol_tolerance(const evidence *known, const ftol_log *log);

/* Whether the estimate is within known->enough, and the recent steps bear it out. */
bool ftol_is_met(const evidence *known, const ftol_log *log);

/* Whether the run then shows no sign of a valley that the estimate has missed. */
bool ftol_is_trusted(const evidence *known, ftol_log *log);

/* Whether the steps have landed on the minimiser of a quadratic, so that probes could add nothing.
 * At ftol = 0 they are made all the same. */
bool ftol_needs_no_probe(const evidence *known, const ftol_log *log);

/* Whether f seems to be a small linear fit with two nearly equal columns. Even the wait for f to
 * settle can miss their valley. */
bool ftol_suspects_fit(const evidence *known, ftol_log *log);

/* Whether an ftol that is set alone, and is not met, holds back a success by the gradient. */
bool ftol_holds_back(const evidence *known, const ftol_log *log);

#endif
