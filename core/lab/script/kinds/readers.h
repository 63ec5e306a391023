/* For each kind but `solver`, the plugin that reads a Lua file. */
#ifndef SECANT_KINDS_READERS_H
#define SECANT_KINDS_READERS_H

#include "script/instance.h"

extern const secant_plugin script_init_reader, script_update_reader, script_subproblem_reader,
    script_radius_reader, script_problem_reader, script_pairs_reader, script_scaling_reader,
    script_first_step_reader, script_eigenvalues_reader, script_projection_reader,
    script_preconditioner_reader;

#define SCRIPT_READERS                                                                             \
    &script_init_reader, &script_update_reader, &script_subproblem_reader, &script_radius_reader,  \
        &script_problem_reader, &script_pairs_reader, &script_scaling_reader,                      \
        &script_first_step_reader, &script_eigenvalues_reader, &script_projection_reader,          \
        &script_preconditioner_reader

/* What their declarations share. A compiled plugin that is named "lua" takes a reader's name. */
#define READER(of_kind, returns, state) READER_THAT_CARRIES(of_kind, returns, state, instance_carry)
#define READER_THAT_CARRIES(of_kind, returns, state, how)                                          \
    .kind = (of_kind), .name = "lua", .description = "A Lua file that returns " returns,           \
    .open_options = true, .extension = "lua", .state_size = sizeof(state),                         \
    .destroy = instance_destroy, .describe = instance_describe, .carry = (how),                    \
    .replaceable = true

/* The fields of secant_trial, for the two kinds that are given one. */
#define TRIAL_FIELDS                                                                               \
    FIELD(secant_trial, radius, FIELD_REAL), FIELD(secant_trial, step_norm, FIELD_REAL),           \
        FIELD(secant_trial, f, FIELD_REAL), FIELD(secant_trial, f_new, FIELD_REAL),                \
        FIELD(secant_trial, slope, FIELD_REAL), FIELD(secant_trial, slope_new, FIELD_REAL),        \
        FIELD(secant_trial, predicted, FIELD_REAL), FIELD(secant_trial, rho, FIELD_REAL),          \
        FIELD(secant_trial, noise, FIELD_REAL), FIELD(secant_trial, gnorm, FIELD_REAL),            \
        FIELD(secant_trial, gnorm_new, FIELD_REAL)

/* Those of the other tables that a function is given, and may pass on to `run.call`. */
#define CANDIDATE_FIELDS                                                                           \
    FIELD(secant_candidate, ss, FIELD_REAL), FIELD(secant_candidate, sy, FIELD_REAL),              \
        FIELD(secant_candidate, yy, FIELD_REAL), FIELD(secant_candidate, sr, FIELD_REAL),          \
        FIELD(secant_candidate, rr, FIELD_REAL)
#define MODEL_FIELDS                                                                               \
    FIELD(secant_model, dimension, FIELD_SIZE), FIELD(secant_model, rank, FIELD_SIZE),             \
        ELSEWHERE(lambda), ELSEWHERE(g), ELSEWHERE(cut)
#define START_FIELDS                                                                               \
    FIELD(secant_opening, f, FIELD_REAL), FIELD(secant_opening, gnorm, FIELD_REAL),                \
        FIELD(secant_opening, xnorm, FIELD_REAL), ELSEWHERE(try), ELSEWHERE(judge),                \
        ELSEWHERE(share)
#define POINT_FIELDS                                                                               \
    ELSEWHERE(x), ELSEWHERE(g), ELSEWHERE(s), ELSEWHERE(y), FIELD(secant_scaling, ss, FIELD_REAL), \
        FIELD(secant_scaling, yy, FIELD_REAL), FIELD(secant_scaling, sy, FIELD_REAL),              \
        FIELD(secant_scaling, abs_sy, FIELD_REAL), FIELD(secant_scaling, free_count, FIELD_COUNT), \
        FIELD(secant_scaling, cosine_ratio, FIELD_REAL)

#endif
