/* The D that minimises sᵀDs + yᵀD⁻¹y has Dᵢ = |yᵢ/sᵢ|, which is the Hessian itself when that is
 * diagonal; each pair moves D part of the way there. When the Hessian is far from diagonal the
 * ratio is noise, which harms. On a diagonal Hessian every sᵢyᵢ has one sign, so their agreement
 * decides how much of a pair is believed, and how far D is drawn back towards the identity. */
#include "learner.h"

#include <math.h>

bool learner_create(secant_context *context) {
    learner *state = context->state;
    state->piece = move_piece();
    state->gain = 1;
    state->first = SECANT_HAS(context, whole_n) ? context->first : 0;
    state->whole_n = SECANT_HAS(context, whole_n) ? context->whole_n : context->n;
    for (size_t i = 0; i < TILE; i++) {
        state->tail[i] = 1;
    }
    return true;
}

/* Variables that start equal, and that f treats alike, stay equal. Where that holds them on a
 * saddle, they get free one by one, from the ends of the chain. Slightly uneven scales free them
 * all at once. The symmetry often shortens a run instead, so only a long run has it broken. */
static double stir_and_move(void *user, size_t first, size_t count, float *d) {
    learner *state = user;
    const double golden = 0.6180339887498949;
    for (size_t i = first; state->stir > 0 && i < first + count; i++) {
        const double turns = golden * (double)(state->first + i);
        d[i] *= (float)(1 + state->stir * (turns - floor(turns)));
    }
    return state->piece(&state->move, first, count, d);
}

static void use_single_pair(diagonal_move *move, const secant_scaling *scaling) {
    move->s = scaling->single_s;
    move->y = scaling->single_y;
    move->single = true;
    move->of_s *= scaling->s_unit * scaling->s_unit;
    move->of_y *= scaling->y_unit * scaling->y_unit;
}

static bool is_single(const secant_scaling *scaling) {
    return SECANT_HAS(scaling, single_s) && scaling->single_s;
}

bool learner_weigh(const secant_context *context, const secant_scaling *scaling, evidence *pair) {
    const double *option = context->options;
    if (!(is_single(scaling) || scaling->s) || !(scaling->sy > 0) || option[RATE] == 0) {
        return false;
    }
    pair->trust = pow(scaling->sy / scaling->abs_sy, option[TRUST_POWER]);
    pair->n = SECANT_HAS(scaling, free_count) ? (double)scaling->free_count : (double)context->n;
    return true;
}

void learner_move(secant_context *context, secant_scaling *scaling, evidence pair,
                  restraint limits) {
    const double *option = context->options;
    learner *state = context->state;
    const double weight = limits.weight * option[RATE] *
                          ((pair.trust + option[LEAST_TRUST]) * pair.n + option[LEAST_WEIGHT]);
    if (!isfinite(weight / scaling->ss + weight / scaling->yy)) {
        return;
    }
    state->stir = ++state->updates == option[STIR_AFTER] ? option[STIR] : 0;
    state->move = (diagonal_move){
        .s = scaling->s,
        .y = scaling->y,
        .of_s = option[S_SHARE] * weight / scaling->ss,
        .of_y = weight / scaling->yy,
        .least_ratio = option[LEAST_RATIO],
        .most_ratio = limits.most_ratio,
        .dominant = 1 + weight / 2,
        .shrink = fmax(option[SHRINKAGE] * (1 - pair.trust), limits.least_shrinkage),
        .gain = state->gain,
        .most = 1e20F,
        .tail = state->tail};
    if (is_single(scaling)) {
        use_single_pair(&state->move, scaling);
    }
    /* Each slice has its own padding, which must not make D depend on where the slices end. */
    for (size_t i = 0; context->n < state->whole_n && i < TILE; i++) {
        state->tail[i] = (float)(1 / state->gain);
    }
    /* Σt is near half the sum of log Dᵢ, so the gain keeps D's typical entry near 1, and leaves the
     * common scale to ζ. The padding only drifts to 1, where it adds nothing. */
    const size_t padded = (state->whole_n + TILE - 1) / TILE * TILE;
    state->gain = exp(-2 * scaling->rewrite(scaling, stir_and_move, state) / (double)padded);
}

void learner_learn(secant_context *context, secant_scaling *scaling) {
    evidence pair;
    if (learner_weigh(context, scaling, &pair)) {
        learner_move(context, scaling, pair, (restraint){1, -INFINITY, INFINITY});
    }
}

void learner_carry(secant_context *context, secant_carrier *carrier) {
    learner *state = context->state;
    carrier->move(carrier, &state->updates, sizeof state->updates);
    carrier->move(carrier, &state->gain, sizeof state->gain);
    carrier->move(carrier, state->tail, sizeof state->tail);
}
