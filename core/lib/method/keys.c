#include "method/keys.h"

#include "registry/options.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <secant/registry.h>
#include <stdio.h>
#include <string.h>

static const double LARGEST_COUNT = 1e15;

const secant_option method_keys[KEY_COUNT + 1] = {
    [KEY_UPDATE] = {"update", "The quasi-Newton update", .type = SECANT_TEXT},
    [KEY_INIT] = {"init", "The choice of ζ and ζᶜ", .type = SECANT_TEXT},
    [KEY_SUBPROBLEM] = {"subproblem", "The subproblem solver", .type = SECANT_TEXT},
    [KEY_RADIUS] = {"radius", "The rule that judges a step and sets Δ", .type = SECANT_TEXT},
    [KEY_SOLVER] = {"solver", "An outside solver to run in place of the engine",
                    .type = SECANT_TEXT},
    [KEY_MEMORY] = {"memory",
                    "Pairs stored, m, or auto to choose it from n; with a solver the default is 5",
                    SECANT_INTEGER, 3, 1, SECANT_MAX_MEMORY, NULL},
    [KEY_MEMORY_BYTES] = {"memory_bytes",
                          "memory=auto keeps a run within this, but stores at least 5 pairs; a "
                          "preconditioner that is found gets what is left",
                          SECANT_REAL, 256e6, 0, INFINITY, NULL},
    [KEY_MOST_MEMORY] = {"most_memory", "memory=auto takes at most this many pairs", SECANT_INTEGER,
                         SECANT_MAX_MEMORY, 1, SECANT_MAX_MEMORY, NULL},
    [KEY_THREADS] = {"threads", "Threads for long vectors; 0 is all cores. Results do not change",
                     SECANT_INTEGER, 1, 0, 1024, NULL},
    [KEY_GTOL] = {"gtol", "The tolerance of stop_rule", SECANT_REAL, 1e-5, 0, 1e300, NULL},
    [KEY_FTOL] = {"ftol",
                  "With stop_rule = careful, a run succeeds once the decrease that is left is "
                  "estimated below ftol·max(|f|, 1). There the default is auto, which follows the "
                  "run's own scale, unless gtol is set to 1e-5 or less",
                  SECANT_REAL, 0, 0, 1e300, NULL},
    [KEY_STOP_RULE] = {"stop_rule",
                       "relative: ‖g‖₂ ≤ gtol·max(‖g₀‖₂, 1). absolute: ‖g‖∞ ≤ gtol. careful: "
                       "signs that the problem is solved, and the relative test if gtol is set",
                       SECANT_CHOICE, .choices = "relative|absolute|careful"},
    [KEY_MAX_ITERATIONS] = {"max_iterations",
                            "A count, or a multiple such as 2n. auto is max(2n, 10000), or "
                            "max(2n, 20000) with stop_rule = careful",
                            .type = SECANT_TEXT},
    [KEY_MAX_EVALUATIONS] = {"max_evaluations",
                             "A count, or a multiple such as 100n. auto is max(100n, 100000)",
                             .type = SECANT_TEXT},
    [KEY_MAX_SECONDS] = {"max_seconds", "Wall time for one run", SECANT_REAL, INFINITY, 0, INFINITY,
                         NULL},
    [KEY_TRACE_EIGENVALUES] = {"trace_eigenvalues",
                               "If false, a trace has eigenvalues and a rank only where the step "
                               "needed them, which is faster. Results do not change",
                               SECANT_BOOLEAN, 1, 0, 1, NULL},
    [KEY_EIGENVALUES_EVERY] = {"trace_eigenvalues_every",
                               "With trace_eigenvalues, a trace also has them in one row of this "
                               "many; 0 thins them out as n and the pairs grow",
                               SECANT_INTEGER, 0, 0, 1e9, NULL},
    [KEY_ZETA_MIN] = {"zeta_min",
                      "A ζ or ζᶜ below this keeps its previous value. They must also be positive, "
                      "unless this is negative",
                      SECANT_REAL, 1e-4, -INFINITY, 1e300, NULL},
    [KEY_ZETA_MAX] = {"zeta_max", "A ζ or ζᶜ above this keeps its previous value", SECANT_REAL, 1e4,
                      0, INFINITY, NULL},
    [KEY_FIRST_STEP] = {"first_step", "How the run starts, before there is a pair",
                        .type = SECANT_TEXT},
    [KEY_LEAST_RADIUS] = {"least_radius",
                          "When to give up. absolute: at Δ < 100ε. relative: when a rejected step "
                          "changes no variable by 100ε of its value",
                          SECANT_CHOICE, .choices = "absolute|relative"},
    [KEY_EIGENVALUES] = {"eigenvalues", "The change that is made to the model's eigenvalues",
                         .type = SECANT_TEXT},
    [KEY_PAIR_CORRECTION] = {"pair_correction",
                             "Adds the rule correct to pairs, with this share; 0 removes it",
                             SECANT_REAL, 0, 0, 3, NULL},
    [KEY_REJECTED_PAIRS] = {"rejected_pairs",
                            "soften adds that rule to pairs, drop adds skip_rejected, and keep "
                            "removes both",
                            SECANT_CHOICE, .choices = "keep|soften|drop"},
    [KEY_CONJUGATE_PAIRS] = {"conjugate_pairs", "Adds the rule conjugate to pairs, or removes it",
                             SECANT_BOOLEAN, 0, 0, 1, NULL},
    [KEY_SCALING] = {"scaling",
                     "The diagonal scaling of the variables, or none. A number chooses learned, "
                     "with that rate; 0 is none",
                     .type = SECANT_TEXT},
    [KEY_RELAXATION] = {"relaxation",
                        "Adds the rule relax to pairs, with this factor; 1 removes it", SECANT_REAL,
                        1, 0.01, 1, NULL},
    [KEY_PAIRS] = {"pairs", "The rules for the stored pairs, in order and separated by commas",
                   .type = SECANT_TEXT},
    [KEY_FACE_SHARE] = {"face_share", "Sets projection.share, of subspace or leaping", SECANT_REAL,
                        0.5, 1e-3, 1, NULL},
    [KEY_FACES] = {"faces", "Sets projection.faces, of subspace or leaping", SECANT_INTEGER, 2, 0,
                   1000, NULL},
    [KEY_SINGLE_FROM] = {"single_from",
                         "From this many variables on, the pairs are kept in single precision "
                         "while that is safe; inf is never",
                         SECANT_REAL, INFINITY, 0, INFINITY, NULL},
    [KEY_PROJECTION] = {"projection", "What becomes of a step that runs into bounds",
                        .type = SECANT_TEXT},
    [KEY_POLISH] = {"polish",
                    "If the rule careful finds a lower point, as by a Newton step, the run starts "
                    "again from there",
                    SECANT_BOOLEAN, 0, 0, 1, NULL},
    [KEY_SCALING_SLACK] = {"scaling_slack",
                           "While a run keeps all products, which a new D makes it redo, changes "
                           "of log D wait until their standard deviation exceeds "
                           "about this·√pairs, but for at most 2m iterations; 0 is never to wait",
                           SECANT_REAL, 0, 0, 1, NULL},
    [KEY_FREE_PAIRS_FROM] = {"free_pairs_from",
                             "From this many variables on, one that becomes binding is set to 0 "
                             "in the stored pairs, so that the two-loop recursion serves with "
                             "bounds; inf is never",
                             SECANT_REAL, INFINITY, 0, INFINITY, NULL},
    [KEY_WHOLE_PAIRS] = {"whole_pairs",
                         "With free_pairs_from: up to this many pairs stay whole, with y in all "
                         "variables, at the cost of an eigenproblem a step; older ones are dropped",
                         SECANT_INTEGER, 0, 0, SECANT_MAX_MEMORY, NULL},
    [KEY_CLEAR_SHARE] = {"clear_share",
                         "But if that many have on average less than this share of sᵀs in the "
                         "binding variables, those are set to 0, and none is dropped",
                         SECANT_REAL, 0.05, 0, 1, NULL},
    [KEY_DIAGNOSE] = {"diagnose",
                      "Adds the true curvature to the trace: true_zeta, true_zeta_c and "
                      "model_error. Steps and counts do not change",
                      SECANT_BOOLEAN, 0, 0, 1, NULL},
    [KEY_DIAGNOSE_EVERY] = {"diagnose_every",
                            "With diagnose, a trace has those values in one row of this many",
                            SECANT_INTEGER, 1, 1, 1e9, NULL},
    [KEY_DIAGNOSE_SAMPLES] = {"diagnose_samples",
                              "With diagnose, the products with the Hessian from which true_zeta_c "
                              "and model_error are estimated; 0 chooses them from n",
                              SECANT_INTEGER, 0, 0, 1e6, NULL},
    [KEY_USE] = {USE_WORD,
                 "A Lua file that fills every kind for which it has a function, with one state "
                 "and one set of options, use.OPTION",
                 .type = SECANT_TEXT},
    [KEY_PRECONDITIONER] = {"preconditioner",
                            "What gives the matrix M of the initial matrix ζM, or none",
                            .type = SECANT_TEXT},
};

const secant_option *secant_method_keys(void) { return method_keys; }

static const struct {
    secant_kind kind;
    const char *fallback;
} plugin_keys[KEY_COUNT] = {
    [KEY_UPDATE] = {SECANT_UPDATE, "mss"},
    [KEY_INIT] = {SECANT_INIT, "option4"},
    [KEY_SUBPROBLEM] = {SECANT_SUBPROBLEM, "obs"},
    [KEY_RADIUS] = {SECANT_RADIUS, "paper"},
    [KEY_SOLVER] = {SECANT_SOLVER, "none"},
    [KEY_FIRST_STEP] = {SECANT_FIRST_STEP, "halving"},
    [KEY_EIGENVALUES] = {SECANT_EIGENVALUES, "signed"},
    [KEY_SCALING] = {SECANT_SCALING, "none"},
    [KEY_PAIRS] = {SECANT_PAIRS, "none"},
    [KEY_PROJECTION] = {SECANT_PROJECTION, "subspace"},
    [KEY_PRECONDITIONER] = {SECANT_PRECONDITIONER, "none"},
};

secant_kind key_kind(method_key key) { return plugin_keys[key].kind; }

const char *key_default_plugin(method_key key) { return plugin_keys[key].fallback; }

static bool parse_multiple(const char *text, double *multiple) {
    const size_t length = strlen(text);
    char factor[NUMBER_TEXT_SIZE];
    if (length == 0 || length > sizeof factor || !name_equal(text + length - 1, "n")) {
        return false;
    }
    snprintf(factor, sizeof factor, "%.*s", (int)length - 1, text);
    return number_parse(length > 1 ? factor : "1", multiple) && *multiple > 0 &&
           *multiple <= LARGEST_COUNT;
}

secant_code limit_parse(method_key key, const char *text, count_limit *limit, secant_error *error) {
    const bool iterations = key == KEY_MAX_ITERATIONS;
    const int least = iterations ? 0 : 1;
    double value = 0;
    if (name_equal(text, "auto")) {
        *limit = iterations ? (count_limit){1e4, 2} : (count_limit){1e5, 100};
    } else if (parse_multiple(text, &value)) {
        *limit = (count_limit){0, value};
    } else if (number_parse(text, &value) && value >= least && value == floor(value)) {
        *limit = (count_limit){fmin(value, LARGEST_COUNT), 0};
    } else {
        return error_set(error, SECANT_BAD_INPUT,
                         "must be an integer of at least %d, a multiple of n such as 2n, or auto, "
                         "not '%s'",
                         least, text);
    }
    return SECANT_OK;
}

secant_code ftol_parse(const char *text, double *ftol, secant_error *error) {
    *ftol = FTOL_AUTO;
    if (name_equal(text, "auto") || !option_parse(&method_keys[KEY_FTOL], text, ftol, NULL)) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_BAD_INPUT,
                     "must be a finite number of at least 0, or auto, not '%s'", text);
}

secant_code memory_parse(const char *text, double *pairs, secant_error *error) {
    *pairs = 0;
    if (name_equal(text, "auto") || !option_parse(&method_keys[KEY_MEMORY], text, pairs, NULL)) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_BAD_INPUT, "must be an integer from 1 to %d, or auto, not '%s'",
                     SECANT_MAX_MEMORY, text);
}
