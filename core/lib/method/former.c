/* What `best` and `best-mss` were when earlier releases saved states. A program names the method
 * and not its settings, so without these it could not resume a run that it has saved. */
#include "method/method.h"

/* They end each list. */
#define SHARED_SETTINGS                                                                            \
    {"radius", "interpolate"}, {"first_step", "magnitude"}, {"scaling", "stiffness"},              \
        {"zeta_min", "0"}, {"zeta_max", "inf"}, {"least_radius", "relative"},                      \
        {"stop_rule", "careful"}, {"preconditioner", "auto"}, {"polish", "true"},                  \
        {"single_from", "500"}, {"scaling_slack", "0.1"}, {"ftol", "0"}, {NULL, NULL},

static const secant_setting best[] = {{"update", "lbfgs"},
                                      {"init", "steered"},
                                      {"subproblem", "obs_cut"},
                                      {"memory", "auto"},
                                      {"pairs", "correct,temper,soften,conjugate,relax"},
                                      {"free_pairs_from", "200"},
                                      SHARED_SETTINGS};

static const secant_setting best_mss[] = {{"update", "mss"},
                                          {"init", "schur"},
                                          {"subproblem", "obs"},
                                          {"memory", "10"},
                                          {"pairs", "correct,temper,soften,relax,consistent"},
                                          {"eigenvalues", "absolute"},
                                          SHARED_SETTINGS};

const named_method former_methods[] = {{"best", NULL, best}, {"best-mss", NULL, best_mss}, {0}};
