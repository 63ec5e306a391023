#include "preconditioned.h"

#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static double stiffness(size_t i) { return 40 * (2 + sin((double)i)); }

double springs(size_t n, const double *x, double *g, void *user) {
    const double *upper = user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        const double gap = x[i] - (i > 0 ? x[i - 1] : 0);
        f += stiffness(i) * gap * gap / 2 + pow(x[i], 4) / 4 - 3 * x[i];
        g[i] = stiffness(i) * gap + pow(x[i], 3) - 3;
        if (i > 0) {
            g[i - 1] -= stiffness(i) * gap;
        }
        cr_assert(!upper || x[i] <= upper[i]);
    }
    return f;
}

/* M is tridiagonal, and R has these diagonals. */
typedef struct {
    size_t n;
    double on[CHAIN], above[CHAIN];
} factor;

static void factorize(factor *r, size_t first, const double *x, const bool *fixed) {
    for (size_t i = 0; i < r->n; i++) {
        const bool is_joined =
            i + 1 < r->n && first + i + 1 != BREAK && !(fixed && (fixed[i] || fixed[i + 1]));
        const double before = i > 0 ? r->above[i - 1] : 0;
        r->on[i] = sqrt(161 + (x ? 3 * x[i] * x[i] : 0) - before * before);
        r->above[i] = is_joined ? -80 / r->on[i] : 0;
    }
}

static void apply_once(const factor *r, secant_operation operation, const double *v, double *out) {
    const size_t n = r->n;
    for (size_t k = 0; k < n; k++) {
        const size_t i = operation == SECANT_FACTOR_SOLVE ? n - 1 - k : k;
        const double *known = operation < SECANT_FACTOR_MULTIPLY ? out : v;
        const bool is_upper =
            operation == SECANT_FACTOR_SOLVE || operation == SECANT_FACTOR_MULTIPLY;
        const double beside = is_upper ? (i + 1 < n ? r->above[i] * known[i + 1] : 0)
                                       : (i > 0 ? r->above[i - 1] * known[i - 1] : 0);
        out[i] = known == out ? (v[i] - beside) / r->on[i] : v[i] * r->on[i] + beside;
    }
}

static void apply_any(const factor *r, secant_operation operation, const double *v, double *out) {
    double half[CHAIN];
    if (operation == SECANT_SOLVE) {
        apply_once(r, SECANT_FACTOR_SOLVE_TRANSPOSED, v, half);
        apply_once(r, SECANT_FACTOR_SOLVE, half, out);
    } else if (operation == SECANT_MULTIPLY) {
        apply_once(r, SECANT_FACTOR_MULTIPLY, v, half);
        apply_once(r, SECANT_FACTOR_MULTIPLY_TRANSPOSED, half, out);
    } else {
        apply_once(r, operation, v, out);
    }
}

void apply_factor(secant_operation operation, const double *v, double *out) {
    factor r = {.n = CHAIN};
    factorize(&r, 0, NULL, NULL);
    apply_any(&r, operation, v, out);
}

double springs_in_factor(size_t n, const double *z, double *g, void *user) {
    double x[CHAIN];
    double of_x[CHAIN];
    apply_factor(SECANT_FACTOR_SOLVE, z, x);
    const double f = springs(n, x, of_x, user);
    apply_factor(SECANT_FACTOR_SOLVE_TRANSPOSED, of_x, g);
    return f;
}

secant_task springs_task(double *x, bool in_box) {
    static double upper[CHAIN];
    for (size_t i = 0; i < CHAIN; i++) {
        upper[i] = i < 5 ? 1 : 1.3 + 0.2 * cos(0.4 * (double)i);
        x[i] = i < 5;
    }
    return (secant_task){.size = sizeof(secant_task),
                         .n = CHAIN,
                         .x = x,
                         .objective = springs,
                         .user = in_box ? upper : NULL,
                         .upper = in_box ? upper : NULL};
}

enum { OPERATIONS, VARIES, FROM, UNTIL, FLAW };

static const secant_option options[] = {{"operations", "", SECANT_INTEGER, 1, 0, 63, NULL},
                                        {"varies", "", SECANT_INTEGER, 0, 0, 2, NULL},
                                        {"from", "", SECANT_INTEGER, 0, 0, 1e9, NULL},
                                        {"until", "", SECANT_INTEGER, 1e9, 0, 1e9, NULL},
                                        {"flaw", "", SECANT_INTEGER, 0, 0, 3, NULL},
                                        {0}};

typedef struct {
    factor r;
    double calls;
    int operations;
} chain_state;

static void precondition(secant_context *context, secant_preconditioning *call) {
    const double *option = context->options;
    chain_state *state = context->state;
    if (!call->resuming) {
        double f = 0;
        double g[CHAIN];
        if (state->calls == option[FROM] && state->calls > 0) {
            call->evaluate(call, call->x, &f, g);
        }
        const bool is_on = state->calls >= option[FROM] && state->calls < option[UNTIL];
        call->changed = option[VARIES] == 1 && call->moved;
        if (call->changed || !is_on) {
            call->release(call);
        }
        state->calls++;
        state->operations = is_on ? (int)option[OPERATIONS] : 0;
        state->r.n = context->n;
        factorize(&state->r, context->first, option[VARIES] > 0 ? call->x : NULL, call->binding);
    }
    call->operations = state->operations;
}

static void apply(secant_context *context, secant_operation operation, const double *v,
                  double *out) {
    const double factors[] = {1, -1, NAN, 0};
    const chain_state *state = context->state;
    cr_assert(operation & (secant_operation)state->operations);
    apply_any(&state->r, operation, v, out);
    for (size_t i = 0; i < context->n; i++) {
        out[i] *= factors[(int)context->options[FLAW]];
    }
}

/* ζ is the curvature along g + s₀, and ζᶜ that of its image. */
static void asking(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    double along[2 * SECANT_MAX_MEMORY + 1] = {0.01};
    along[2 * pairs->count] = 0.01;
    const secant_answer *answer = secant_ask(
        context->run, (secant_query){0, SECANT_GRADIENT, along, .count = 2 * pairs->count + 1});
    if (answer) {
        const double by_span = 0.01 * (answer->with_s[0] + answer->with_s[2 * pairs->count]);
        scales->zeta = answer->sy / by_span;
        scales->zeta_c = answer->yy / answer->sy;
    }
}

/* Stores a pair of twice the step's length in its place, and adds it to the oldest pair. */
static void lengthening(secant_context *context, const secant_pairs *pairs,
                        const secant_offer *offer, secant_revision *revision) {
    const size_t k = pairs->count;
    const secant_query query = {0, SECANT_GRADIENT, (double[]){2}, 1, .from_start = true};
    if (offer->accepted && secant_ask(context->run, query) && secant_store(context->run)) {
        revision->drop[0] = true;
        for (size_t first = 0; k > 2 && first <= k; first += k) {
            double *row = revision->rewrite(revision, first + k - 1);
            row[first] = row[first + k - 1] = 1;
        }
    }
}

static void damping(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                    secant_revision *revision) {
    (void)context, (void)offer;
    revision->y[pairs->count] = 0.9;
    revision->y_of_bs = 0.1;
}

void add_preconditioned_plugins(void) {
    static const secant_plugin plugins[] = {
        {SECANT_PRECONDITIONER, "chain", "", options, .state_size = sizeof(chain_state),
         .carry = secant_carry_state, .precondition = precondition, .apply = apply},
        {SECANT_INIT, "asking", "", .init = asking, .on_demand = true},
        {SECANT_PAIRS, "lengthening", "", .revise = lengthening, .on_demand = true},
        {SECANT_PAIRS, "damping", "", .revise = damping, .on_demand = true}};
    for (size_t i = 0; i < sizeof plugins / sizeof *plugins; i++) {
        cr_assert_eq(secant_registry_add(shipped_registry(), &plugins[i], "test", NULL), SECANT_OK);
    }
}
