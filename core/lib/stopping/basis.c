#include "stopping/basis.h"

#include "linalg/small.h"
#include "stopping/noise.h"
#include "stopping/probe.h"

#include <string.h>

/* Of the run's height: the error of an f that tends to 0, which also ends the way to a minimiser at
 * infinity; and an error too large to be left to an estimate. */
static const double LEAST_ERROR = 1e-21, LARGE_ERROR = 1e-9;

double basis_error(const conjugate_basis *basis) {
    const double epsilon = noise_epsilon(basis->run);
    const double f = fabs(basis->f);
    const double root = noise_is_current(basis->run) ? 0 : sqrt(basis->stiffness);
    const double rounding = epsilon * (f + root * (sqrt(f) + epsilon * root));
    return fmax(fmax(run_noise_band(basis->run), rounding), basis->least_error);
}

/* As for a sum of squares. The fall stands in for an f that is greater, and may hold a constant. */
double basis_error_of_move(const conjugate_basis *basis, const double *s) {
    double terms = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        terms += basis->diagonal[i] * s[i] * s[i];
    }
    return noise_epsilon(basis->run) * sqrt(fmin(fabs(basis->f), basis->fall)) * sqrt(terms);
}

double basis_slope(const conjugate_basis *basis, const double *g, const double *s) {
    double slope = 0;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        slope += s[i] != 0 ? g[i] * s[i] : 0;
    }
    return slope;
}

double basis_room(const conjugate_basis *basis, const double *s, double sign) {
    double room = INFINITY;
    for (size_t i = 0; i < basis->bounds.n; i++) {
        if (s[i] != 0) {
            const double way = box_room_downhill(&basis->bounds, i, basis->x[i], -sign * s[i]);
            room = smaller_of(room, way / fabs(s[i]));
        }
    }
    return room;
}

static bool is_inside_domain(const conjugate_basis *basis, double f) {
    for (size_t i = 0; i < basis->bounds.n; i++) {
        const double g = basis->gradient[i];
        if (isnan(g) ||
            (isinf(g) && box_room_downhill(&basis->bounds, i, basis->point[i], g) > 0)) {
            return false;
        }
    }
    return isfinite(f);
}

bool basis_evaluate(conjugate_basis *basis, const double *s, double t, double *f) {
    const size_t n = basis->bounds.n;
    bool is_finite = true;
    for (size_t i = 0; i < n; i++) {
        basis->point[i] = box_clamp(&basis->bounds, i, basis->x[i] + t * s[i]);
        is_finite &= isfinite(basis->point[i]) != 0;
    }
    *f = INFINITY;
    if (!is_finite) {
        return true;
    }
    space_propose_whole(basis->run->space, basis->point);
    if (!probe_evaluate(basis->run, f)) {
        return false;
    }
    space_gather(basis->run->space, WHOLE_PROBE_G, basis->gradient);
    *f = is_inside_domain(basis, *f) ? *f : INFINITY;
    if (*f + fabs(t) * basis_error_of_move(basis, s) < basis->lowest_f) {
        basis->lowest_f = *f;
        memcpy(basis->lowest, basis->point, n * sizeof(double));
    }
    return true;
}

/* A variable that has always been 0 takes the mean size. */
static void find_sizes(conjugate_basis *basis) {
    const size_t n = basis->bounds.n;
    double *start = basis->spare;
    double sum = 0;
    space_gather(basis->run->space, WHOLE_START, start);
    for (size_t i = 0; i < n; i++) {
        sum += basis->size[i] = fmax(fabs(basis->x[i]), fabs(basis->x[i] - start[i]));
    }
    for (size_t i = 0; i < n; i++) {
        basis->size[i] = basis->size[i] > 0 ? basis->size[i] : sum > 0 ? sum / (double)n : 1;
    }
}

/* Ranks that differ in whether they have the memory end the run. */
static bool reserve(conjugate_basis *basis, arena *memory, double *sides[2]) {
    const size_t n = basis->bounds.n;
    double **vectors[] = {&basis->x,        &basis->g,      &basis->size,     &basis->point,
                          &basis->gradient, &basis->lowest, &basis->way_back, &basis->safe,
                          &basis->probed,   &basis->spare,  &basis->diagonal, &sides[0],
                          &sides[1]};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
        *vectors[k] = arena_doubles(memory, n);
    }
    double *pairs = arena_doubles(memory, 2 * n * n);
    basis->is_flat = arena_take(memory, n, sizeof(bool));
    basis->directions = arena_take(memory, n, sizeof *basis->directions);
    for (size_t j = 0; !memory->failed && j < n; j++, pairs += 2 * n) {
        basis->directions[j] = (conjugate_direction){.s = pairs, .y = pairs + n};
    }
    space_require_equal(basis->run->space, &memory->failed, sizeof memory->failed);
    space_synchronize(basis->run->space);
    return run_is_healthy(basis->run) && !memory->failed;
}

bool basis_open(conjugate_basis *basis, const evidence *known, arena *memory) {
    run_state *run = known->run;
    const double stiffness = isfinite(known->probe->curvature) ? known->probe->curvature : 0;
    double *sides[2];
    *basis = (conjugate_basis){
        .run = run,
        .bounds.n = run->variables.whole_n,
        .f = run->iterate.f,
        .stiffness = stiffness,
        .height = fmax(run_height(known), known->progress->now.steps > 0 ? 0 : stiffness),
        .fall = progress_whole_fall(known->progress),
        .least_error = LEAST_ERROR * capped_fall(known),
        .lowest_f = run->iterate.f};
    if (!reserve(basis, memory, sides)) {
        return false;
    }
    space_gather(run->space, WHOLE_X, basis->x);
    space_gather(run->space, WHOLE_G, basis->g);
    space_gather(run->space, WHOLE_LOWER, sides[0]);
    space_gather(run->space, WHOLE_UPPER, sides[1]);
    basis->bounds = (box){basis->bounds.n, sides[0], sides[1]};
    find_sizes(basis);
    return basis_error(basis) <= LARGE_ERROR * basis->height || noise_measure(run);
}
