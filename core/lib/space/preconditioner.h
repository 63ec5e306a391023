/* A preconditioner M, which takes the place of the metric in one of two forms.
 *
 * With a factor R, V is kept in the variables Rx, so every pass runs as it does without one, and D
 * is learned there. Only a step and a gradient cross between the two sets of variables.
 *
 * As an operator, M leaves V in the user's variables, where bounds are a box and where M can change
 * at every step. Each column then has an image: Ms for a step, and M⁻¹y for a gradient. */
#ifndef SECANT_SPACE_PRECONDITIONER_H
#define SECANT_SPACE_PRECONDITIONER_H

#include "space/space.h"
#include "state/named.h"

typedef enum { FORM_NONE, FORM_OPERATOR, FORM_FACTOR } preconditioner_form;

typedef struct {
    /* Returns false if it has no result. One that is `aside` is no work of the method's. */
    bool (*apply)(void *user, secant_operation operation, const double *v, double *out, bool aside);
    void (*refuse)(void *user, const char *flaw); /* of M, which a result has shown */
    void *user;
} preconditioner_calls;

void space_attach_preconditioner(space *self, preconditioner_calls calls);

preconditioner_form space_form(const space *self);

/* The one that those operations allow. */
preconditioner_form space_form_for(const space *self, int operations);

/* Fills in the vectors and gnorm, and forgets that the binding variables have changed. */
void space_show_to_preconditioner(space *self, secant_preconditioning *call);

/* Makes a point of the plugin's the candidate. Returns false if it is not a point of the box. */
bool space_propose_given(space *self, const double *x, double *g);

/* The same for a point that may become the iterate, by space_adopt_probe, if its g is finite. */
bool space_propose_jump(space *self, const double *x);
bool space_jump_is_finite(space *self);

/* Takes V back to the user's variables, if it is in a factor's. Its products must be measured. */
void space_release_factor(space *self);

/* Follows a change of M, or of the binding variables. A factor must have been released, unless it
 * stays one or there are no pairs. Returns false for want of memory.
 *
 * All products must then be measured, with one exception: while M stays an operator, the two-loop
 * recursion needs none afresh, and each pair keeps the sᵀMs and yᵀM⁻¹y of its own time. */
bool space_follow_preconditioner(space *self, int operations);

/* Whether solves have shown that M changes, though its plugin does not say so. */
bool space_preconditioner_varies(const space *self);

/* The last value of the newest sᵀs, which Δ follows; and that value measured afresh, where it can
 * be. */
double space_last_step_square(const space *self);
double space_measure_step_square(space *self);

/* With an operator and bounds: makes P(x − τg) the candidate, for the τ that gives the slope of the
 * step −t·M⁻¹g. */
void space_step_downhill(space *self, double t);

/* Saved states. */

/* Writes a column of V in the user's variables. */
void space_export_plain_column(space *self, size_t column, double *values);

/* Says that the run's small state has been noted with M as it is. */
void space_note_checkpoint(space *self);

/* Saves V as the form has it, or restores that over the imported pairs. Returns false if the state
 * lacks it, so that the products must be measured. */
bool space_carry_preconditioned(space *self, named_fields *fields);

#endif
