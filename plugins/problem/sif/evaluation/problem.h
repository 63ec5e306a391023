/* A problem laid out for evaluation, in blocks of elements or groups that share a type. All of it
 * is in kept memory.
 *
 * Trivial groups are dissolved: their constants, linear terms and elements add straight to f.
 * Elements that do so are "outer"; those inside a nontrivial group are "inner". */
#ifndef SIF_PROBLEM_H
#define SIF_PROBLEM_H

#include "../formula/program.h"
#include "../model.h"

enum { SIF_MAX_BAND = 64 };

/* A weight for each lane: list[i], or if there is no list the one that they share. */
typedef struct {
    const double *list;
    double shared;
} sif_weights;

/* Up to a block of terms, which take lanes of x or of the inner elements to groups of a block.
 * In a band, each of a run of groups takes `width` adjacent items, all with one weight. */
typedef struct {
    size_t count, width;
    sif_places groups, items;
    sif_weights weights;
} sif_strip;

typedef struct {
    sif_strip *at;
    size_t count;
} sif_strips;

typedef struct {
    const sif_program *program;
    size_t count;
    const double **parameters;
    sif_weights weights; /* in f; inner elements have none */

    /* Of elements. */
    sif_places *variables;
    size_t first;   /* of inner elements: where their values go */
    double *slopes; /* of inner elements: their derivatives, a variable after another */

    /* Of groups. */
    const double *offsets; /* the constants, negated */
    sif_strips linear, nonlinear;
} sif_block;

typedef struct {
    sif_block *at;
    size_t count;
} sif_blocks;

typedef struct {
    size_t n;                /* variables that are not fixed */
    size_t fixed_count;      /* they follow the others */
    double *start;           /* within the bounds */
    double *lower, *upper;   /* NULL if none of the n has a bound */
    double *full_x, *full_g; /* with the fixed variables, if there are any */
    double constant;
    double *linear; /* NULL if trivial groups have no linear term */
    sif_blocks outer, inner, groups;
    size_t inner_count;
    double *inner_values, *inner_weights; /* eⱼ, and ∂f/∂eⱼ */
} sif_problem;

sif_problem *sif_lay_out(sif_reader *reader, const sif_model *model);

double sif_evaluate(sif_problem *problem, const double *x, double *g);

#endif
