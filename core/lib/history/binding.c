/* The pairs and the binding variables. The two loops give the step over the free variables only if
 * the pairs are 0 in the others, which a run can either wait for or bring about. */
#include "history/private.h"
#include "linalg/rounding.h"

/* A pair whose sᵀy lay mostly in those variables says little about the rest, and is dropped. */
static bool clear_binding(history *self, bool only_entering) {
    const size_t k = self->count;
    double before[ALL_PAIRS];
    for (size_t age = 0; age < k; age++) {
        before[age] = product_of(self, age, k + age);
    }
    if (!space_clear_binding(self->space, only_entering)) {
        return true;
    }
    bool is_kept = true;
    for (size_t age = k; age-- > 0;) {
        const double sy = product_of(self, age, self->count + age);
        is_kept = sy == before[age] || sy / before[age] >= LEAST_FREE_FRACTION;
        if (!is_kept) {
            history_drop(self, age);
        }
    }
    if (self->count > 0 && !space_measure_newest_squares(self->space)) {
        want_product(self, 0, 0);
        want_product(self, self->count, self->count);
        space_measure_wanted(self->space);
    }
    forget_views(self);
    return is_kept;
}

/* A pair that loses its binding variables keeps in y what their move did to the others, so it is
 * wrong unless that move was small. Without a trial there is nothing new to weigh, and a resumed
 * run must not decide again. */
static bool chooses_to_clear(history *self, bool after_trial, bool only_entering) {
    if (!history_clears_binding(self)) {
        return false;
    }
    if (self->whole_pairs == 0 || space_form(self->space) == FORM_OPERATOR) {
        return true;
    }
    return after_trial ? space_binding_share(self->space, only_entering) < self->clear_share
                       : self->count > self->whole_pairs;
}

/* Pairs that happen to be free are worth noticing only if the two loops could then serve. */
static bool watches_pairs(const history *self) {
    return self->least == COVER_TWO_LOOP || self->clears_binding || history_clears_binding(self);
}

static void keep_whole(history *self) {
    while (self->clears_binding && self->count > self->whole_pairs) {
        history_drop(self, self->count - 1);
    }
    self->pairs_are_free = watches_pairs(self) && space_pairs_are_free(self->space);
    if (!self->pairs_are_free && history_runs_two_loop(self)) {
        history_cover_all(self);
    }
}

static bool follow_bounds(history *self, bool after_trial) {
    /* A new pair is 0 in the variables that were binding during its step. */
    const bool were_free = after_trial && self->pairs_are_free;
    self->pairs_are_free = true;
    if (self->count == 0 || !space_has_binding(self->space)) {
        return true;
    }
    if (were_free && !space_has_entering(self->space) && watches_pairs(self)) {
        return true;
    }
    if (!chooses_to_clear(self, after_trial, were_free)) {
        keep_whole(self);
        return true;
    }
    const bool is_kept = clear_binding(self, were_free);
    if (after_trial && !were_free) {
        history_hasten_two_loop(self);
    }
    return is_kept;
}

/* Once the pairs are not free, y may as well show how a step has changed the gradient of the fixed
 * variables. The model then knows their coupling with the rest when they leave their bounds. */
bool history_follow_bounds(history *self, bool after_trial) {
    const bool keeps_newest = follow_bounds(self, after_trial);
    space_widen_y(self->space, self->clears_binding && !self->pairs_are_free);
    return keeps_newest;
}

bool history_pairs_are_free(const history *self) { return self->pairs_are_free; }

/* An operator has no products over the binding variables. */
bool history_clears_binding(const history *self) {
    return (self->clears_binding && self->count >= self->whole_pairs) ||
           space_form(self->space) == FORM_OPERATOR;
}

void history_follow_preconditioner(history *self, bool all) {
    if (all || !self->pairs_are_free) {
        history_follow_bounds(self, false);
    }
    if (all || self->covers == COVER_ALL) {
        space_measure_all(self->space);
    }
    forget_views(self);
}
