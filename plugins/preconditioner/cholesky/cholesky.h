/* The Cholesky factorization PMPᵀ = LLᵀ of a sparse or dense matrix, for preconditioners. The
 * factor that it offers is R = PᵀLᵀP, so entry i of Rx belongs to variable i. It uses no other
 * library, and gives the same bits on every processor.
 *
 * A matrix must have passed matrix_check_layout, and be square. Of two mirrored entries, either may
 * be the one that is read. */
#ifndef SECANT_CHOLESKY_H
#define SECANT_CHOLESKY_H

#include <secant/preconditioner.h>

typedef struct cholesky cholesky;

typedef enum {
    CHOLESKY_FEWEST_FLOPS, /* the cheaper of the next two */
    CHOLESKY_NATURAL,      /* the variables' own order, but with dense rows last */
    CHOLESKY_DISSECTED
} cholesky_ordering;

/* Orders the variables and counts the factor's entries, in memory of the order of the matrix's own.
 * The plan depends only on the pattern: the stored entries of a sparse matrix, or those of a dense
 * one that are not 0. Returns NULL if memory runs out. */
cholesky *cholesky_plan(const secant_matrix *matrix, cholesky_ordering ordering);
void cholesky_free(cholesky *factor); /* which may be NULL */

/* Whether the matrix has the pattern that was planned for. */
bool cholesky_suits(const cholesky *factor, const secant_matrix *matrix);

typedef struct {
    double bytes;   /* all that it holds once it has factored */
    double flops;   /* of one factorization */
    double entries; /* of L; a solve with M takes four flops for each */
} cholesky_cost;

cholesky_cost cholesky_cost_of(const cholesky *factor);

typedef enum {
    CHOLESKY_DONE,
    CHOLESKY_NO_MEMORY,
    CHOLESKY_NOT_FINITE,
    CHOLESKY_INDEFINITE,
    CHOLESKY_SINGULAR /* a pivot is within its rounding error of 0 */
} cholesky_status;

typedef struct {
    cholesky_status status;
    size_t variable; /* at which it failed, from 0 */
} cholesky_outcome;

/* Factors matrix + diag(shift), with the rows and columns of the `fixed` variables replaced by the
 * identity's. Either array may be NULL. The matrix must suit the plan, and is not kept. The first
 * call allocates the factor. After a failure there is no factor, until a call succeeds. */
cholesky_outcome cholesky_factor(cholesky *factor, const secant_matrix *matrix, const bool *fixed,
                                 const double *shift);

/* Does any of the six operations. `out` may be v. */
void cholesky_apply(cholesky *factor, secant_operation operation, const double *v, double *out);

#endif
