/* One central difference screens each group of components; with few variables, a group is one
 * component. A suspect is tried again with steps of every size, and is wrong only if differences
 * that agree with each other disagree with g. The worst groups are then split in the same way, so
 * the cost grows with log n. */
#include "linalg/small.h"
#include "run/task.h"
#include "space/ranks.h"
#include "support/arena.h"
#include "support/error.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_GROUPS = 1000, GROUPS_SPLIT = 16, RUNGS = 18, FIRST_SHORT_RUNG = 4 };
static const double tolerance = 1e-5; /* relative */
static const double longest_step = 0.1;
static const double margin_share = 1e-3; /* of a variable's size, or of its box */

typedef struct {
    secant_task task; /* its x is the point of the test */
    box bounds;
    double f, epsilon; /* the second is the precision in which f is computed */
    double *g, *direction, *trial, *scratch;
    size_t groups, blurred_groups;
    secant_gradient_check *result;
    arena memory;
} comparison;

typedef struct {
    size_t begin, end;
    double claimed; /* the slope along the direction, by g */
    double miss;    /* of the screening difference, for each unit of the direction */
} group;

typedef struct {
    double slope, noise;
} estimate;

static bool is_cancelled(const comparison *work) { return work->task.cancel && *work->task.cancel; }

static double evaluate(const comparison *work, double *g) {
    const secant_task *task = &work->task;
    return is_cancelled(work) ? NAN : task->objective(task->n, work->trial, g, task->user);
}

static double value_at(comparison *work, const group *part, double step) {
    for (size_t i = part->begin; i < part->end; i++) {
        work->trial[i] = box_clamp(&work->bounds, i, work->task.x[i] + step * work->direction[i]);
    }
    const double f = evaluate(work, work->scratch);
    memcpy(work->trial + part->begin, work->task.x + part->begin,
           (part->end - part->begin) * sizeof f);
    return f;
}

static estimate difference(comparison *work, const group *part, double step) {
    const double ahead = value_at(work, part, step);
    const double behind = value_at(work, part, -step);
    /* x is rounded too, which moves f by its slope at the two ends. */
    const double sizes = fabs(work->f) + fabs(ahead) + fabs(behind);
    const double slopes = fabs(ahead - 2 * work->f + behind) / step;
    return (estimate){(ahead - behind) / (2 * step), 2 * work->epsilon * (sizes + slopes) / step};
}

static bool agrees(double claimed, double slope, double uncertainty) {
    return fabs(slope - claimed) <= tolerance * fabs(claimed) + uncertainty;
}

/* Steps that stride over ripples in f agree with each other too, so a shorter one that is sharp
 * overrules them. One that is blunt, such as a slope of 0, counts only if f's rounding explains it.
 */
static bool is_better(estimate found, double rounding, estimate best) {
    const bool sharp = found.noise <= 0.01 * fabs(found.slope);
    if (isinf(best.noise)) {
        return sharp || found.noise <= 10 * rounding;
    }
    return sharp && (found.noise < best.noise ||
                     fabs(found.slope - best.slope) > 10 * (found.noise + best.noise));
}

static double rung_step(int k) { return ldexp(longest_step, -2 * k); }

/* An f that stops moving at a short step is rounded within, as a float32 sum that is scaled in
 * double precision is. Its last move bounds that rounding. */
static void add_inner_rounding(estimate rungs[RUNGS]) {
    int flat = FIRST_SHORT_RUNG;
    while (flat < RUNGS && !(rungs[flat].slope == 0 && rungs[flat - 1].slope != 0)) {
        flat++;
    }
    for (int k = 0; flat < RUNGS && k < RUNGS; k++) {
        rungs[k].noise =
            fmax(rungs[k].noise, fabs(rungs[flat - 1].slope) * rung_step(flat - 1) / rung_step(k));
    }
}

/* Whether differences contradict the claimed slope; `slope` is then their best value. */
static bool is_refuted(comparison *work, const group *part, double *slope) {
    estimate rungs[RUNGS];
    for (int k = 0; k < RUNGS; k++) {
        rungs[k] = difference(work, part, rung_step(k));
        if (agrees(part->claimed, rungs[k].slope, 0) && part->claimed != 0) {
            return false;
        }
    }
    add_inner_rounding(rungs);
    estimate best = {NAN, INFINITY};
    for (int k = 1; k + 1 < RUNGS; k++) {
        estimate found = rungs[k];
        found.noise +=
            fabs(found.slope - rungs[k - 1].slope) + fabs(found.slope - rungs[k + 1].slope);
        best = is_better(found, rungs[k].noise, best) ? found : best;
    }
    *slope = best.slope;
    return isfinite(best.noise) && !agrees(part->claimed, best.slope, 10 * best.noise);
}

static int worst_first(const void *a, const void *b) {
    const double first = ((const group *)a)->miss;
    const double second = ((const group *)b)->miss;
    return (first < second) - (first > second);
}

/* The usual step for a central difference, or a longer one if f's rounding would hide the slope. */
static double screening_step(const comparison *work, double slope) {
    const double needed = slope != 0 ? 1e4 * work->epsilon * fabs(work->f / slope) : 0;
    return fmax(cbrt(work->epsilon), fmin(needed, 1e-3));
}

/* Returns whether the group is a suspect. */
static bool screen(comparison *work, group *part) {
    const size_t size = part->end - part->begin;
    const double *direction = work->direction + part->begin;
    if (largest_magnitude(size, direction) == 0) {
        return false;
    }
    part->claimed = small_dot(size, work->g + part->begin, direction);
    const estimate found = difference(work, part, screening_step(work, part->claimed));
    const double miss =
        fabs(found.slope - part->claimed) / sqrt(small_dot(size, direction, direction));
    part->miss = isfinite(miss) ? miss : 0;
    work->groups++;
    work->blurred_groups += part->claimed != 0 && !(found.noise < 0.1 * fabs(part->claimed));
    return !isfinite(miss) || !agrees(part->claimed, found.slope, found.noise);
}

static void keep_if_worst(comparison *work, size_t index, double differences) {
    secant_gradient_check *worst = work->result;
    if (!worst->wrong ||
        fabs(differences - work->g[index]) > fabs(worst->differences - worst->given)) {
        worst->wrong = true;
        worst->index = index;
        worst->given = work->g[index];
        worst->differences = differences;
    }
}

static void search(comparison *work, size_t begin, size_t end, size_t most_groups) {
    const size_t size = end - begin;
    const size_t count = size < most_groups ? size : most_groups;
    group *suspects = arena_take(&work->memory, count, sizeof *suspects);
    if (!suspects) {
        return;
    }
    size_t suspect_count = 0;
    for (size_t i = 0; i < count; i++) {
        group *part = &suspects[suspect_count];
        *part = (group){.begin = begin + size * i / count, .end = begin + size * (i + 1) / count};
        suspect_count += screen(work, part);
    }
    qsort(suspects, suspect_count, sizeof *suspects, worst_first);
    size_t wanted = most_groups == MAX_GROUPS && count < size ? GROUPS_SPLIT : 1;
    for (const group *part = suspects; wanted > 0 && part < suspects + suspect_count; part++) {
        double slope = NAN;
        if (!is_refuted(work, part, &slope)) {
            continue;
        }
        wanted--;
        if (part->end - part->begin == 1) {
            keep_if_worst(work, part->begin, slope / work->direction[part->begin]);
        } else {
            search(work, part->begin, part->end, GROUPS_SPLIT);
        }
    }
}

/* With g's signs a group's slope does not cancel; with random lengths, nor do its errors. A small
 * entry moves as if it were 1, unless both x and f say that the variables' scale is less. */
static void choose_direction(comparison *work) {
    const size_t n = work->task.n;
    const double *x = work->task.x;
    const double by_f = fabs(work->f) / largest_magnitude(n, work->g);
    const double scale = fmin(1, fmax(largest_magnitude(n, x), by_f));
    const uint64_t seed = work->task.seed;
    unsigned short random[] = {0x330E, (unsigned short)seed, (unsigned short)(seed >> 16)};
    for (size_t i = 0; i < n; i++) {
        const double size = fmax(scale > 0 ? scale : 1, fabs(x[i]));
        const double room = box_room(&work->bounds, i, x[i]) / longest_step;
        work->direction[i] = copysign(fmin(size, room) * (0.5 + 0.5 * erand48(random)), work->g[i]);
    }
}

/* A double can be a float by chance at a round x, but hardly also a step away. */
static void find_precision(comparison *work) {
    const group all = {.end = work->task.n};
    const bool single = is_single(work->f) && is_single(value_at(work, &all, 1e-3));
    work->epsilon = single ? FLT_EPSILON : DBL_EPSILON;
}

static void describe(secant_gradient_check *found) {
    if (found->wrong) {
        const bool negated = fabs(found->given + found->differences) <= 1e-3 * fabs(found->given);
        snprintf(found->message, sizeof found->message,
                 "g[%zu] is %.7g, but finite differences give %.7g%s", found->index, found->given,
                 found->differences, negated ? " (the sign is wrong)" : "");
    } else {
        snprintf(found->message, sizeof found->message, "%s",
                 found->blurred ? "no error was found, but rounding in f hides most of the "
                                  "gradient; try another point"
                                : "the gradient matches finite differences");
    }
}

/* Central differences need room on both sides, so the test is made a little inside the box. */
static void move_inside(comparison *work) {
    const box *bounds = &work->bounds;
    double *inside = arena_doubles(&work->memory, bounds->n);
    for (size_t i = 0; inside && i < bounds->n; i++) {
        const double lower = box_lower(bounds, i);
        const double upper = box_upper(bounds, i);
        const double x = box_clamp(bounds, i, work->task.x[i]);
        const double margin = margin_share * fmin(x != 0 ? fabs(x) : 1, upper - lower);
        inside[i] = fmin(fmax(x, lower + margin), upper - margin);
    }
    work->task.x = inside;
}

static secant_code compare(comparison *work, secant_error *error) {
    const size_t n = work->task.n;
    work->g = arena_doubles(&work->memory, n);
    work->direction = arena_doubles(&work->memory, n);
    work->trial = arena_doubles(&work->memory, n);
    work->scratch = arena_doubles(&work->memory, n);
    work->bounds = task_box(&work->task);
    if (box_exists(&work->bounds)) {
        move_inside(work);
    }
    if (work->memory.failed) {
        return error_no_memory(error);
    }
    memcpy(work->trial, work->task.x, n * sizeof *work->trial);
    work->result->f = work->f = evaluate(work, work->g);
    bool finite = isfinite(work->f);
    for (size_t i = 0; i < n; i++) {
        const bool is_fixed = box_lower(&work->bounds, i) == box_upper(&work->bounds, i);
        work->g[i] = is_fixed ? 0 : work->g[i];
        finite &= isfinite(work->g[i]) != 0;
    }
    if (finite) {
        choose_direction(work);
        find_precision(work);
        search(work, 0, n, MAX_GROUPS);
    }
    if (is_cancelled(work)) {
        return error_set(error, SECANT_FAILED, "cancelled by the caller");
    }
    if (!finite) {
        return error_set(error, SECANT_BAD_INPUT, "f or its gradient is not finite at this point");
    }
    work->result->blurred = 2 * work->blurred_groups > work->groups;
    describe(work->result);
    return work->memory.failed ? error_no_memory(error) : SECANT_OK;
}

static secant_code check(space *in, secant_gradient_check *found, secant_error *error) {
    comparison work = {.result = found};
    if (!in) {
        return error_no_memory(error);
    }
    if (space_gather_task(in, &work.task, error)) {
        return error->code;
    }
    const secant_code code = compare(&work, error);
    arena_free(&work.memory);
    return space_news(in)->health == RANKS_CUT_OFF
               ? error_set(error, SECANT_FAILED, SUM_FAILED_TEXT)
               : code;
}

secant_code secant_check_gradient(const secant_task *task, secant_gradient_check *found) {
    if (!found) {
        return SECANT_BAD_INPUT;
    }
    *found = (secant_gradient_check){.given = NAN, .differences = NAN, .f = NAN};
    secant_task own = {0};
    secant_error error = {0};
    task_read(&own, task, NULL, &error);
    space *in = space_open(&own);
    if (error.code || check(in, found, &error)) {
        snprintf(found->message, sizeof found->message, "%s", error.message);
    }
    space_close(in, &own,
                (call_outcome){error.code ? KNOWS_FAILURE : KNOWS_ENDING, &error.code, found,
                               sizeof *found, found->message});
    return error.code;
}
