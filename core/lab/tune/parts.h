/* What the files of this folder share. */
#ifndef SECANT_TUNE_PARTS_H
#define SECANT_TUNE_PARTS_H

#include "tune/tune.h"

#include <gsl/gsl_rng.h>

/* Fills in `families`, `training` and `test`. */
secant_code split_problems(tuning *self, double test_share, gsl_rng *random, secant_error *error);

/* Adds methods from the space to the config until it has `wanted`, or no new one turns up. */
secant_code space_draw(sweep_config *config, const json_t *space, size_t wanted, gsl_rng *random,
                       secant_error *error);

typedef struct {
    double cost;         /* INFINITY for a failure */
    double spent, limit; /* in the same unit */
} run_cost;

/* Judges the finished runs of several methods from one start against each other. */
secant_code costs_read(const tuning *self, run_store *store, const planned_run *runs, size_t count,
                       run_cost *costs, secant_error *error);

/* A config that runs the winner beside the baseline, to be put in `folder`. The caller frees it. */
char *winner_config(const tuning *self, size_t winner, const char *folder);

#endif
