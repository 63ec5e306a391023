/* A peer: the textbook two-loop recursion on OpenBLAS, with as few other passes as BLAS allows. Its
 * search only backtracks, which needs no product with the new gradient. */
#include "two_loop.h"

#include <cblas.h>

typedef struct {
    int n;
    size_t slots, count, next; /* the slot `next` is spare, and holds the direction */
    double *s[SECANT_MAX_MEMORY + 1], *y[SECANT_MAX_MEMORY + 1];
    double sy[SECANT_MAX_MEMORY + 1], scale;
    double *g, f;
} history;

static bool create(secant_context *context) {
    history *past = context->state;
    *past = (history){.n = (int)context->n, .slots = context->memory + 1};
    bool allocated = (past->g = context->host->allocate(context, context->n, sizeof(double)));
    for (size_t i = 0; allocated && i < past->slots; i++) {
        past->s[i] = context->host->allocate(context, context->n, sizeof(double));
        past->y[i] = context->host->allocate(context, context->n, sizeof(double));
        allocated = past->s[i] && past->y[i];
    }
    return allocated;
}

/* Pairs are stored as −s and −y, which spares every negation. */
static void find_direction(const history *past, double *d) {
    double alpha[SECANT_MAX_MEMORY];
    cblas_dcopy(past->n, past->g, 1, d, 1);
    for (size_t age = 0; age < past->count; age++) {
        const size_t i = (past->next + past->slots - 1 - age) % past->slots;
        alpha[age] = cblas_ddot(past->n, past->s[i], 1, d, 1) / past->sy[i];
        cblas_daxpy(past->n, -alpha[age], past->y[i], 1, d, 1);
    }
    cblas_dscal(past->n, past->scale, d, 1);
    for (size_t age = past->count; age-- > 0;) {
        const size_t i = (past->next + past->slots - 1 - age) % past->slots;
        const double beta = cblas_ddot(past->n, past->y[i], 1, d, 1) / past->sy[i];
        cblas_daxpy(past->n, alpha[age] - beta, past->s[i], 1, d, 1);
    }
}

/* Moves x by −d, halving d until Armijo's test holds. The new gradient goes to `g_new`. */
static bool search(history *past, secant_driver *driver, double *d, double *g_new) {
    const double f = past->f;
    double fall = 1e-4 * cblas_ddot(past->n, past->g, 1, d, 1);
    cblas_daxpy(past->n, -1, d, 1, driver->x, 1);
    while (driver->evaluate(driver, driver->x, &past->f, g_new)) {
        if (past->f <= f - fall) {
            return true;
        }
        fall /= 2;
        cblas_dscal(past->n, 0.5, d, 1);
        cblas_daxpy(past->n, 1, d, 1, driver->x, 1);
    }
    return false;
}

static void store_pair(history *past) {
    const size_t i = past->next;
    double *y = past->g;
    past->g = past->y[i];
    past->y[i] = y;
    cblas_daxpy(past->n, -1, past->g, 1, y, 1);
    past->sy[i] = cblas_ddot(past->n, past->s[i], 1, y, 1);
    if (past->sy[i] > 0) {
        past->scale = past->sy[i] / cblas_ddot(past->n, y, 1, y, 1);
        past->next = (i + 1) % past->slots;
        past->count += past->count + 1 < past->slots;
    }
}

static void solve(secant_context *context, secant_driver *driver) {
    history *past = context->state;
    bool going = driver->evaluate(driver, driver->x, &past->f, past->g);
    past->scale = 1 / cblas_dnrm2(past->n, past->g, 1);
    while (going) {
        find_direction(past, past->s[past->next]);
        going = search(past, driver, past->s[past->next], past->y[past->next]);
        store_pair(past);
        going = going && driver->iterate(driver, driver->x, past->f, past->g);
    }
}

const secant_plugin two_loop = {.kind = SECANT_SOLVER,
                                .name = "two-loop",
                                .state_size = sizeof(history),
                                .create = create,
                                .solve = solve};
