/* The preconditioners `probed` and `auto`, on f = ½xᵀAx + Σ(wxᵢ⁴/4 − bᵢxᵢ) for a sparse A. */
#include "heap.h"
#include "objectives.h"
#include "pausing.h"
#include "ranks.h"

#include "plugins/preconditioner/probed/box.h"
#include "plugins/preconditioner/probed/turn.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 512, WIDE = 32, MOST_SPRINGS = 8 * N };
typedef enum { CHAIN, BAND, RING, ARROW, GRID, TORUS, CUBE, PAIRED, FIELDS, SHUFFLED } shape;

/* A is a sum of springs: c(xᵢ − xⱼ)²/2, or cxᵢ²/2 if j is N. */
static struct {
    size_t i, j;
    double c;
} springs[MOST_SPRINGS];
static size_t spring_count;
static double w, x[N], lower[N], upper[N];
static int64_t calls, poisoned_call;
static bool is_bounded, is_single;

static void add_spring(size_t i, size_t j, double c) {
    springs[spring_count].i = i, springs[spring_count].j = j, springs[spring_count++].c = c;
}

/* Along one axis of a grid, whose two ends are held, or else joined. */
static void add_axis(size_t stride, size_t length, bool is_periodic, double roughness) {
    for (size_t i = 0; i < N; i++) {
        const size_t place = i / stride % length;
        const double c = 1 + roughness * sin((double)(i * i + stride));
        add_spring(i, place + 1 < length ? i + stride : is_periodic ? i - place * stride : N, c);
        if (place == 0 && !is_periodic) {
            add_spring(i, N, c);
        }
    }
}

static void make(shape which, double roughness, double quartic) {
    const bool is_periodic = which == RING || which == TORUS;
    const size_t first = which == PAIRED ? 2 : 1;
    const size_t line = which == GRID || which == TORUS ? WIDE
                        : which == CUBE                 ? 8
                        : which == FIELDS               ? N / 4
                                                        : N / first;
    spring_count = 0, w = quartic;
    add_axis(first, line, is_periodic, roughness);
    if (which == GRID || which == TORUS) {
        add_axis(WIDE, N / WIDE, is_periodic, roughness);
    } else if (which == CUBE) {
        add_axis(8, 8, false, roughness), add_axis(64, 8, false, roughness);
    }
    for (size_t i = 0; i < N; i++) {
        const size_t other = which == BAND     ? i + 5
                             : which == ARROW  ? (i < N - 1 ? N - 1 : N)
                             : which == PAIRED ? i ^ 1
                             : which == FIELDS ? (i + N / 4) % N
                                               : N;
        add_spring(i, other < N ? other : N, other < N && which != ARROW ? 0.5 : 1e-4);
    }
    for (size_t k = 0; which == SHUFFLED && k < spring_count; k++) {
        size_t *ends[] = {&springs[k].i, &springs[k].j};
        for (size_t e = 0; e < 2; e++) { /* triangular numbers permute a power of 2 */
            *ends[e] = *ends[e] < N ? *ends[e] * (*ends[e] + 1) / 2 % N : N;
        }
    }
}

static void multiply(const double *v, double *out) {
    memset(out, 0, N * sizeof *out);
    for (size_t k = 0; k < spring_count; k++) {
        const size_t i = springs[k].i, j = springs[k].j;
        const double force = springs[k].c * (v[i] - (j < N ? v[j] : 0));
        out[i] += force;
        if (j < N) {
            out[j] -= force;
        }
    }
}

static double energy(size_t n, const double *at, double *g, void *user) {
    (void)user;
    multiply(at, g);
    double f = 0;
    bool is_inside = true;
    for (size_t i = 0; i < n; i++) {
        const double load = 1e-3 * (1 + 2 * sin((double)(i * i))), cube = at[i] * at[i] * at[i];
        f += at[i] * (g[i] / 2 + w * cube / 4 - load);
        g[i] += w * cube - load;
        is_inside &= !is_bounded || (at[i] >= lower[i] && at[i] <= upper[i]);
    }
    cr_assert(is_inside);
    return ++calls == poisoned_call ? NAN : is_single ? (float)f : f;
}

static void set_box(double ceiling) {
    is_bounded = true;
    for (size_t i = 0; i < N; i++) {
        lower[i] = -INFINITY, upper[i] = ceiling;
    }
}

static secant_task fresh_task(void) {
    calls = 0;
    return (secant_task){sizeof(secant_task),
                         N,
                         memset(x, 0, sizeof x),
                         energy,
                         .lower = is_bounded ? lower : NULL,
                         .upper = is_bounded ? upper : NULL};
}

#define TIGHT "best stop_rule=relative gtol=1e-9 memory=10 trace_eigenvalues=false"
#define PLAIN TIGHT " preconditioner=none"

static secant_result solve(const char *settings, secant_task task) {
    const secant_result result = minimise_task(settings, task)->result;
    cr_assert_eq(result.evaluations, calls, "every probe is charged");
    return result;
}

static void expect_share(const char *settings, double share, int label) {
    const secant_result plain = solve(PLAIN, fresh_task()), found = solve(settings, fresh_task());
    cr_expect_eq(found.status, SECANT_CONVERGED, "%d: %s", label, found.message);
    cr_expect_leq(found.f, plain.f + 1e-10 * fabs(plain.f), "%d", label);
    cr_expect_leq((double)found.evaluations, share * (double)plain.evaluations, "%d: %d against %d",
                  label, (int)found.evaluations, (int)plain.evaluations);
}

static bool evaluate(secant_preconditioning *call, const double *at, double *f, double *g) {
    (void)call;
    *f = energy(N, at, g, NULL);
    return true;
}

Test(probed, measures_every_entry_of_the_hessian) {
    for (shape each = CHAIN; each < SHUFFLED; each++) {
        static double g[N], work[2 * N], s[N], y[N], unit[N], exact[N], found[N];
        make(each, 0.5, 0);
        for (size_t i = 0; i < N; i++) {
            x[i] = s[i] = cos((double)i);
        }
        energy(N, x, g, NULL);
        probed_state state = {.step = {.s = s, .y = y}};
        state.matrix = (hessian){N, &state.plan.pattern, NULL};
        multiply(s, y);
        for (size_t i = 0; i < N; i++) {
            state.step.sy += s[i] * y[i];
        }
        secant_context context = {.n = N, .spare_bytes = INFINITY};
        secant_preconditioning call = {.x = x, .g = g, .evaluate = evaluate};
        const turn self = {&context, (double[]){[PROBED_STEP] = 1e-7}, &state, &state.plan, &call,
                           work};
        cr_assert(search_stencil(&self), "%d", each);
        search_corners(&self);
        cr_assert(use_make_matrix(&self) && search_hessian(&self), "%d", each);
        cr_expect_leq(state.plan.probes, 30, "%d", each);
        double worst = 0;
        for (size_t j = 0; j < N; j++) {
            unit[j] = 1, multiply(unit, exact), hessian_multiply(&state.matrix, unit, found);
            unit[j] = 0;
            for (size_t i = 0; i < N; i++) {
                worst = fmax(worst, fabs(found[i] - exact[i]));
            }
        }
        cr_expect_leq(worst, 1e-6, "%d: %g", each, worst);
        use_nothing(&self);
    }
}

Test(probed, pays_on_bands_and_grids) {
    for (shape each = CHAIN; each < SHUFFLED; each++) {
        make(each, 0.9, 1e-4);
        expect_share(TIGHT, each == CUBE ? 1 : 0.5, (int)each);
    }
    make(CHAIN, 0.9, 1e-4);
    expect_share("best-mss stop_rule=relative gtol=1e-9", 0.2, -1);
    expect_share(TIGHT " preconditioner=probed", 0.2, -2);
}

Test(probed, proposes_points_where_a_factor_is_too_dear) {
    make(GRID, 0.9, 1e-2);
    expect_share(TIGHT " preconditioner.flops=0", 0.5, 0);
    cr_expect_eq(solve(TIGHT " preconditioner.flops=0", fresh_task()).solves, 0);
    cr_expect_gt(solve(TIGHT, fresh_task()).solves, 0);
}

Test(probed, solves_a_membrane_under_a_ceiling_at_once) {
    make(GRID, 0, 0);
    set_box(0.015);
    const secant_result plain = solve(PLAIN, fresh_task());
    const secant_result found = solve(TIGHT " gtol=1e-6", fresh_task());
    cr_expect_gt(plain.active_bounds, 20);
    cr_expect_eq(found.active_bounds, plain.active_bounds);
    cr_expect_float_eq(found.f, plain.f, 1e-9 * fabs(plain.f));
    cr_expect_leq(found.evaluations, 6);
}

Test(probed, keeps_within_bounds_that_are_narrow_or_equal) {
    for (int k = 0; k < 5; k++) {
        make(k % 2 ? GRID : CHAIN, k < 2 ? 0 : 0.9, k < 4 ? 0 : 1e-2);
        set_box(k % 2 ? 0.015 : 0.2);
        for (size_t i = 64; i < N; i += 128) {
            lower[i] = 0, upper[i] = i < N / 2 ? 0 : 1e-12;
        }
        expect_share(TIGHT, 0.7, k);
    }
}

Test(probed, minimises_a_model_in_a_box) {
    static double values[2 * N], g[N], slope[N], point[N];
    const stencil band = {.count = 2, .offsets = {0, 1}};
    const hessian matrix = {N, &band, values};
    for (size_t i = 0; i < N; i++) {
        values[i] = 2.01, values[N + i] = i + 1 < N ? -1 : 0;
        g[i] = 0.1 * sin(0.05 * (double)i), lower[i] = -1, upper[i] = 2;
    }
    box_problem problem = {&matrix, x, g, lower, upper, 1e-10, 1e9};
    cr_assert_eq(box_minimize(&problem, point), BOX_SOLVED);
    size_t at_bounds = 0;
    for (size_t i = 0; i < N; i++) {
        slope[i] = g[i] + 2.01 * point[i] - (i ? point[i - 1] : 0) - (i + 1 < N ? point[i + 1] : 0);
        cr_assert_float_eq(fmin(fmax(point[i] - slope[i], -1), 2), point[i], 1e-9);
        at_bounds += point[i] == -1 || point[i] == 2;
    }
    cr_expect(at_bounds > N / 4 && at_bounds < N);
    problem.most_flops = 100 * N;
    cr_expect_eq(box_minimize(&problem, point), BOX_CUT);
    for (size_t i = 0; i < N; i++) {
        values[i] = 1;
    }
    cr_expect_eq(box_minimize(&problem, point), BOX_FAILED);
}

static void expect_plain_steps(const char *more, secant_task like, int64_t probes) {
    static double answer[N];
    char settings[2][200];
    secant_result results[2];
    for (size_t k = 0; k < 2; k++) {
        snprintf(settings[k], sizeof *settings, "%s max_iterations=100%s", k ? TIGHT : PLAIN, more);
        memcpy(answer, x, sizeof x);
        secant_task task = fresh_task();
        task.differenced = like.differenced, task.diagonal = like.diagonal;
        results[k] = solve(settings[k], task);
    }
    cr_expect_gt(results[0].iterations, 30, "%s", more);
    cr_expect_arr_eq(x, answer, sizeof x, "%s", more);
    cr_expect_eq(results[1].evaluations, results[0].evaluations + probes, "%s", more);
}

Test(probed, costs_one_evaluation_where_there_is_no_stencil) {
    make(SHUFFLED, 0.9, 1e-4);
    expect_plain_steps("", (secant_task){0}, 1);
    set_box(1), w = 0;
    expect_plain_steps("", (secant_task){0}, 1);
}

static void ones(size_t n, const double *at, double *d, void *user) {
    (void)at, (void)user;
    for (size_t i = 0; i < n; i++) {
        d[i] = 1;
    }
}

Test(probed, stays_off_where_it_cannot_serve) {
    make(CHAIN, 0.9, 1e-4);
    expect_plain_steps("", (secant_task){.differenced = true}, 0);
    expect_plain_steps(" scaling=given", (secant_task){.diagonal = ones}, 0);
    expect_plain_steps(" memory_bytes=1e5", (secant_task){0}, 0);
    is_single = true;
    expect_plain_steps("", (secant_task){0}, 0);
}

Test(probed, stays_off_on_ranks) {
    make(CHAIN, 0.9, 1e-4);
    secant_result results[2];
    for (size_t k = 0; k < 2; k++) {
        thread_team *team =
            ranks_create(k ? TIGHT " max_iterations=50" : PLAIN " max_iterations=50", fresh_task(),
                         2, (size_t[]){N / 2, N / 2});
        results[k] = *ranks_solve(team);
        ranks_destroy(team);
    }
    cr_expect(results[1].f == results[0].f && results[1].evaluations == results[0].evaluations);
}

Test(probed, survives_an_f_that_is_not_finite_at_any_evaluation) {
    for (int k = 0; k < 2; k++) {
        make(GRID, k ? 0 : 0.9, k ? 0 : 1e-2);
        if (k) {
            set_box(0.015);
        }
        poisoned_call = 0;
        const secant_result clean = solve(TIGHT, fresh_task());
        for (poisoned_call = 2; poisoned_call <= clean.evaluations; poisoned_call++) {
            const secant_result found = solve(TIGHT, fresh_task());
            cr_expect_eq(found.status, SECANT_CONVERGED, "%d", (int)poisoned_call);
            cr_expect_float_eq(found.f, clean.f, 1e-10 * fabs(clean.f));
        }
    }
}

/* Very near the last point, g changes as if the springs had quite other strengths. */
static double misleading(size_t n, const double *at, double *g, void *user) {
    static double last[N], last_g[N], step[N];
    const double f = energy(n, at, g, user);
    double longest = 0;
    for (size_t i = 0; i < n; i++) {
        step[i] = at[i] - last[i];
        longest = fmax(longest, fabs(step[i]));
    }
    if (calls == 1 || longest > 1e-6) {
        memcpy(last, at, sizeof last), memcpy(last_g, g, sizeof last_g);
        return f;
    }
    ++*(int *)user;
    for (size_t i = 0; i < n; i++) {
        g[i] = last_g[i] + 1e-7 * step[i];
        for (size_t j = i ? i - 1 : 1; j <= i + 1 && j < n; j += 2) {
            g[i] += 4 * pow(1e-3, 1 + sin((double)((i + j) * (i + j)))) * (step[i] - step[j]);
        }
    }
    return f;
}

/* M goes at its first review, with no second measurement. */
Test(probed, drops_an_m_that_does_not_pay) {
    make(CHAIN, 0, 1e-2);
    int64_t solves[2];
    for (size_t k = 0; k < 2; k++) {
        int probes = 0;
        secant_task task = fresh_task();
        task.objective = misleading, task.user = &probes;
        solves[k] =
            solve(k ? TIGHT " max_evaluations=65" : TIGHT " max_evaluations=45", task).solves;
        cr_expect_eq(probes, 6, "two for the stencil, a corner, and three colours: %d", probes);
    }
    cr_expect(solves[0] > 0 && solves[1] == solves[0], "%d, %d", (int)solves[0], (int)solves[1]);
}

Test(probed, resumes_to_the_bit) {
    for (int k = 0; k < 6; k++) {
        make(k == 4 ? CHAIN : GRID, k == 2 ? 0 : 0.9, k == 2 || k == 3 ? 0 : 1);
        if (k >= 2) {
            set_box(k == 4 ? 0.05 : 0.015);
        }
        check_pauses_change_no_bit(k == 1 ? TIGHT " preconditioner.flops=0" : TIGHT, fresh_task());
    }
}

Test(probed, resumes_from_a_limit_that_falls_among_its_probes) {
    make(GRID, 0.9, 1e-2);
    const secant_result whole = solve(TIGHT, fresh_task());
    for (int64_t limit = 18; limit < whole.evaluations - 1; limit++) {
        char settings[200];
        snprintf(settings, sizeof settings, TIGHT " max_evaluations=%d", (int)limit);
        cr_expect_leq(solve(settings, fresh_task()).evaluations, limit);
        secant_state *state = NULL;
        secant_task first = fresh_task(), second = first;
        first.save = &state;
        minimise_task(settings, first);
        second.resume = state;
        const secant_result found = minimise_task(TIGHT, second)->result;
        cr_expect(found.f == whole.f && found.gnorm == whole.gnorm, "%s", settings);
        secant_state_destroy(state);
    }
}

/* A ring of unit springs, of any length. */
static double watched_ring(size_t n, const double *at, double *g, void *most) {
    const size_t used = heap_in_use();
    *(size_t *)most = used > *(size_t *)most ? used : *(size_t *)most;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        const double load = sin((double)i * (double)i);
        g[i] = 2.001 * at[i] - at[(i + 1) % n] - at[(i + n - 1) % n] - load;
        f += at[i] * (g[i] - load) / 2;
    }
    return f;
}

Test(probed, stays_within_memory_bytes) {
    enum { MANY = 5000 };
    static double start[MANY];
    size_t with_factor = 0, without = 0;
    for (size_t doubles = 25; doubles < 130; doubles += 8) {
        char settings[200];
        const size_t bytes = doubles * sizeof start;
        snprintf(settings, sizeof settings, TIGHT " memory=5 max_iterations=40 memory_bytes=%zu",
                 bytes);
        size_t most = 0;
        secant_method_destroy(parse_method(settings)); /* which loads the plugins */
        const size_t before = heap_in_use();
        const outcome *run =
            minimise(settings, watched_ring, &most, MANY, memset(start, 0, sizeof start));
        cr_expect_leq(most, before + bytes, "%s", settings);
        ++*(run->result.solves > 0 ? &with_factor : &without);
    }
    cr_expect(with_factor > 1 && without > 1);
}
