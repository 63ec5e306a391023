/* A type's formulas, compiled to instructions that each work on a whole block of lanes. */
#ifndef SIF_PROGRAM_H
#define SIF_PROGRAM_H

#include "graph.h"

/* A result, as a scale times the product of one or two registers. */
typedef struct {
    double scale;
    size_t factor_count;
    uint32_t factors[2];
} sif_result;

/* A graph's nodes, and those that are a program's results. */
typedef struct {
    const sif_name *nodes;
    size_t node_count;
    const uint32_t *outputs;
} sif_formulas;

typedef struct sif_program {
    size_t variable_count, parameter_count, result_count;
    /* The first registers are the variables and then the parameters: the caller points them at a
     * block's values. `buffers` has a block of room for each variable. */
    const double **registers;
    double *buffers;
    sif_result *results; /* of a type: the value, and then each derivative */
    sif_instruction *instructions;
    size_t instruction_count;
    sif_formulas source; /* of a type: kept for products with the Hessian */
} sif_program;

/* Keeps only what the outputs need, which drops the work that serves H cards. */
sif_program *sif_compile(sif_graph *graph, size_t variable_count, size_t parameter_count,
                         size_t result_count, const uint32_t *outputs);

/* The outputs are the type's value and each derivative. */
sif_program *sif_compile_type(sif_graph *graph, size_t variable_count, size_t parameter_count,
                              const uint32_t *outputs);

#endif
