/* A problem as its file states it:
 *
 *     f(x) = Σᵢ gᵢ(Σⱼ wᵢⱼ eⱼ(x) + aᵢᵀx − bᵢ) / sᵢ
 *
 * over groups i and elements j. All of it is in scratch memory. */
#ifndef SIF_MODEL_H
#define SIF_MODEL_H

#include "cards.h"

#include <math.h>

/* NaN is a value that no card has given. */
typedef struct {
    double lower, upper, start;
    int line; /* of its last bound, or else of its declaration */
    bool is_integer;
} sif_variable;

/* An element type or a group type. */
typedef struct {
    sif_table variables, internals, parameters;
    int line;
    bool is_used;
    struct sif_program *program; /* in kept memory; NULL until its formulas are read */
} sif_type;

/* An element, or a group's function. */
typedef struct {
    uint32_t type;                  /* SIF_NONE for a trivial group */
    uint32_t variables, parameters; /* where its own start, in the family's arrays */
    int line;
} sif_member;

/* The elements, or the groups. */
typedef struct {
    const char *noun;
    sif_table names, type_names;
    SIF_ARRAY(sif_member) members;
    SIF_ARRAY(sif_type) types;
    SIF_ARRAY(uint32_t) variables; /* SIF_NONE until assigned; groups have none */
    SIF_ARRAY(double) parameters;  /* NaN until assigned */
    uint32_t default_type;
} sif_family;

typedef struct {
    double constant, scale;
    bool is_constraint;
} sif_group;

/* A variable or an element in a group, with its weight. */
typedef struct {
    uint32_t group, item;
    double weight;
} sif_term;

typedef SIF_ARRAY(sif_term) sif_terms;

typedef struct {
    sif_table variable_names;
    SIF_ARRAY(sif_variable) variables;
    sif_family elements, groups;
    SIF_ARRAY(sif_group) group_data;
    sif_terms linear, nonlinear;
    uint32_t product_type; /* the element type that stands for quadratic terms, or SIF_NONE */
} sif_model;

/* Runs the data part. It fills in all defaults, and refuses constraints other than bounds. */
void sif_read_data(sif_reader *reader, sif_deck *deck, sif_model *model);

/* Compiles the types' formulas, from the other two parts. */
void sif_read_formulas(sif_reader *reader, sif_deck *deck, sif_model *model);

static inline bool sif_is_fixed(const sif_variable *variable) {
    return variable->lower == variable->upper;
}

/* Once the data is read. */
static inline bool sif_is_bounded(const sif_variable *variable) {
    return !sif_is_fixed(variable) && (isfinite(variable->lower) || isfinite(variable->upper));
}

#endif
