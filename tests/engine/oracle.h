/* Seeded cases, and the dense, long-vector arithmetic that the engine is held against. */
#ifndef SECANT_TESTS_ORACLE_H
#define SECANT_TESTS_ORACLE_H

#include "model/spectrum.h"

#include <secant/registry.h>

enum { DIM = 16, MOST_PAIRS = 7, SPAN = 2 * MOST_PAIRS };

typedef struct {
    double at[DIM][DIM];
} matrix;

typedef struct {
    size_t count;
    double s[MOST_PAIRS][DIM], y[MOST_PAIRS][DIM], g[DIM]; /* newest first */
    double ss[SPAN * SPAN], sy[SPAN * SPAN], yy[SPAN * SPAN], sg[SPAN], yg[SPAN];
    secant_pairs pairs;
} dense_pairs;

void seed_random(unsigned long seed);
double uniform(double low, double high);
double gaussian(void);
void fill_gaussian(size_t n, double *v);

/* Pairs from a perturbed positive definite matrix, so that SᵀY is not symmetric. */
void random_pairs(dense_pairs *h, size_t count);

/* Brings h->pairs up to date with the vectors. */
void take_products(dense_pairs *h);

double dot(const double *a, const double *b);
void multiply(const matrix *b, const double *v, double *product);
matrix scalar_matrix(double value);
double matrix_distance(const matrix *a, const matrix *b); /* relative to the largest entry of b */

/* [S Y]·coefficients, plus of_g·g. */
void combine(const dense_pairs *h, const double *coefficients, double of_g, double *v);

/* Starts a shipped plugin with at most one option set. Both last until the test ends. */
secant_registry *shipped_registry(void);
secant_context *start_plugin(secant_kind kind, const char *name, const char *option,
                             const char *value);
spectrum *new_model(void);

/* Runs an update, and returns ζI + ΨMΨᵀ. The compact form stays in the model. */
matrix run_update(secant_context *update, const dense_pairs *h, double zeta, spectrum *model);

#endif
