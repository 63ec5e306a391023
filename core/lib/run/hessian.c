/* The product Hv from differences of g, with a step that is checked.
 *
 * D(h) = (g(x + hv) − g(x − hv))/2h is Hv + O(h²) + O(noise/h). No formula gives a good h, since an
 * entry of x near 0 may have a tiny scale or an ordinary one. So D(h) is compared with D(4h): if
 * they agree, Richardson's extrapolation joins them, and if not, h moves to where they agree best.
 *
 * A variable near a bound makes its whole move on the other side, which adds an O(h) term. Moves
 * are rounded so that the points are exact, and cut to fit the box. What that takes from v, as for
 * an entry of x that is far larger than the rest, is left for another pass with its own h. */
#include "run/hessian.h"

#include "linalg/rounding.h"
#include "run/task.h"
#include "space/ranks.h"
#include "support/error.h"

#include <stdlib.h>
#include <string.h>

enum { WIDE = 4, RUNG = 32, MOST_RUNGS = 20, MOST_BLIND_RUNGS = 3, MOST_PASSES = 8 };

/* As fractions of a variable's scale. The first is near the cube root of the precision. */
static const double USUAL_MOVE = 4e-6, LEAST_MOVE = 1e-12, MOST_MOVE = 0.2;
static const double CENTRAL_AGREEMENT = 1e-6, ONE_SIDED_AGREEMENT = 2e-5;
static const double NO_AGREEMENT = 0.1;      /* a gap that does not show which way h should go */
static const double CHANCE_AGREEMENT = 1e-3; /* a gap that noise can give by luck */
static const double ROUNDING_SPREAD = 10;    /* units in the last place of g */
static const double NEGLIGIBLE_V = 1e-7;     /* of its largest entry */

typedef enum { BOTH_SIDES, AHEAD, BEHIND } side;

/* How well D(h) and D(4h) agree. The gap is relative, and infinite if there is no estimate. */
typedef struct {
    double h, gap;
    bool is_good;
    bool is_rounding; /* the last digits of x or g explain the gap, so no shorter step helps */
} verdict;

typedef struct {
    const secant_task *task;
    space *in;
    box bounds;
    const double *x;
    double *rest; /* the part of v whose product is still to be found */
    double *point, *g, *narrow, *wide;
    double *estimate; /* that of `best` */
    verdict best;
    side side;
    double found; /* the largest entry of the product so far */
} differences;

/* One variable's two points are x + ahead and x − behind. */
typedef struct {
    double x, ahead, behind;
} move;

static double greatest(const differences *self, double own) {
    return self->in ? space_max(self->in, own) : own;
}

/* NaN counts as infinite. */
static double larger(double most, double value) {
    const double size = fabs(value);
    return size <= most ? most : isnan(size) ? INFINITY : size;
}

static double own_largest(size_t n, const double *v) {
    double most = 0;
    for (size_t i = 0; i < n; i++) {
        most = larger(most, v[i]);
    }
    return most;
}

static double largest(const differences *self, const double *v) {
    return greatest(self, own_largest(self->task->n, v));
}

/* On the roomier side of x; 0 for a variable that is fixed, or as good as fixed. */
static double longest_move(const differences *self, size_t i) {
    const double x = box_clamp(&self->bounds, i, self->x[i]);
    const double above = box_upper(&self->bounds, i) - x, below = x - box_lower(&self->bounds, i);
    const double room = above > below ? above : below;
    return room > RESOLUTION * fabs(x) + DBL_MIN / DBL_EPSILON ? room / WIDE : 0;
}

static move move_of(const differences *self, size_t i, double h) {
    const double x = box_clamp(&self->bounds, i, self->x[i]), v = self->rest[i];
    const double above = box_upper(&self->bounds, i) - x, below = x - box_lower(&self->bounds, i);
    const double wanted = h * fabs(v), longest = (above > below ? above : below) / WIDE;
    const double length = wanted < longest ? wanted : longest;
    const double far = fabs(x) + WIDE * length;
    const double half = copysign((far + length / 2) - far, v);
    const double room_ahead = v > 0 ? above : below, room_behind = v > 0 ? below : above;
    const double span = WIDE * length;
    if (self->side == BOTH_SIDES && room_ahead >= span / 2 && room_behind >= span / 2) {
        return (move){x, half, half};
    }
    const bool goes_ahead = self->side == BEHIND ? room_behind < span : room_ahead >= span;
    return goes_ahead ? (move){x, 2 * half, 0} : (move){x, 0, 2 * half};
}

/* Every rank gives the same answer, since it rests on the last reduction. */
static bool is_abandoned(const differences *self) {
    if (self->in && self->task->ranks > 1) {
        const ranks_news *news = space_news(self->in);
        return news->health != RANKS_IN_STEP || news->heard[SIGNAL_CANCELLED];
    }
    return self->task->cancel && *self->task->cancel;
}

/* Returns the largest entry of g at self->point, which is infinite outside f's domain. */
static double evaluate(differences *self, double *g) {
    const secant_task *task = self->task;
    if (is_abandoned(self)) {
        return INFINITY;
    }
    const double f = task->objective(task->n, self->point, g, task->user);
    return greatest(self, isfinite(f) ? own_largest(task->n, g) : INFINITY);
}

/* A negative multiple gives the point behind. */
static void place(differences *self, double h, double multiple) {
    for (size_t i = 0; i < self->task->n; i++) {
        const move by = move_of(self, i, h);
        const double x = by.x + multiple * (multiple > 0 ? by.ahead : by.behind);
        self->point[i] = box_clamp(&self->bounds, i, x);
    }
}

/* Writes D(multiple·h), and returns the rounding error that the size of g shows it to have. */
static double difference(differences *self, double h, double multiple, double *quotient) {
    place(self, h, multiple);
    const double ahead = evaluate(self, quotient);
    if (isinf(ahead)) {
        return INFINITY;
    }
    place(self, h, -multiple);
    const double behind = evaluate(self, self->g);
    for (size_t i = 0; i < self->task->n; i++) {
        quotient[i] = (quotient[i] - self->g[i]) / (multiple * h);
    }
    return isinf(behind) ? INFINITY : DBL_EPSILON * fmin(ahead, behind) / (multiple * h);
}

typedef enum { NO_MOVE, CENTRAL, ONE_SIDED } stencil;

static stencil stencil_of(const differences *self, double h) {
    stencil most = NO_MOVE;
    for (size_t i = 0; i < self->task->n && most != ONE_SIDED; i++) {
        const move by = move_of(self, i, h);
        most = by.ahead != by.behind ? ONE_SIDED : by.ahead != 0 ? CENTRAL : most;
    }
    return (stencil)greatest(self, most);
}

/* Leaves its estimate in self->narrow. */
static verdict judge(differences *self, double h) {
    const stencil kind = stencil_of(self, h);
    if (kind == NO_MOVE || isinf(difference(self, h, WIDE, self->wide))) {
        return (verdict){h, INFINITY, .is_rounding = kind == NO_MOVE};
    }
    const double rounding = difference(self, h, 1, self->narrow);
    const double size = fmax(largest(self, self->narrow), largest(self, self->wide));
    if (isinf(rounding) || isinf(size)) {
        return (verdict){h, .gap = INFINITY};
    }
    const double weight = 1.0 / (kind == CENTRAL ? WIDE * WIDE - 1 : WIDE - 1);
    for (size_t i = 0; i < self->task->n; i++) {
        self->wide[i] -= self->narrow[i];
        self->narrow[i] -= weight * self->wide[i];
    }
    const double scale = fmax(size, self->found);
    const double error = fmax(largest(self, self->wide), rounding);
    const double gap = error < scale ? error / scale : 1;
    return (verdict){h, gap, gap <= (kind == CENTRAL ? CENTRAL_AGREEMENT : ONE_SIDED_AGREEMENT),
                     error <= ROUNDING_SPREAD * rounding};
}

/* Keeps the estimate for h if it is clearly the best so far. */
static verdict try_step(differences *self, double h) {
    const verdict tried = judge(self, h);
    if (isinf(self->best.gap) ? isfinite(tried.gap)
                              : tried.is_good || tried.gap < fmin(self->best.gap, NO_AGREEMENT)) {
        double *spare = self->estimate;
        self->estimate = self->narrow;
        self->narrow = spare;
        self->best = tried;
    }
    return tried;
}

/* A step that is too short shows as noise, but one that is too long may pass over a wave unseen.
 * So the first move grows more slowly than a large entry of x. */
static double first_move(double size) {
    return size <= 1 ? USUAL_MOVE : fmax(USUAL_MOVE * sqrt(size), LEAST_MOVE * size);
}

static double own_scale_move(double size) { return USUAL_MOVE * size; }

static double last_move(double size) { return MOST_MOVE * fmax(size, 1); }

/* The longest h at which no variable moves by more than the rule gives for its |x|. */
static double step_for(const differences *self, double (*rule)(double size)) {
    double most = 0;
    for (size_t i = 0; i < self->task->n; i++) {
        if (self->rest[i] != 0) {
            const double wanted = rule(fabs(self->x[i]));
            const double longest = box_exists(&self->bounds) ? longest_move(self, i) : wanted;
            most = larger(most, self->rest[i] / (wanted < longest ? wanted : longest));
        }
    }
    return 1 / greatest(self, most);
}

/* Against curvature that changes fast, and the edge of the domain. A fine wave looks like noise
 * until h resolves it, so where x has small entries a few worse rungs do not end the search. */
static void shorten(differences *self, double h) {
    const double finest = step_for(self, own_scale_move);
    for (int rung = 0, blind = 0; rung < MOST_RUNGS && !self->best.is_good; rung++) {
        h /= RUNG;
        const verdict tried = try_step(self, h);
        blind = tried.gap < NO_AGREEMENT ? 0 : blind + 1;
        const bool has_passed_best = self->best.h != h && self->best.gap < NO_AGREEMENT;
        if (tried.is_rounding || (has_passed_best && (h < finest || blind == MOST_BLIND_RUNGS))) {
            return;
        }
    }
}

/* Against rounding and noise in g. */
static void lengthen(differences *self, double h) {
    const double longest = step_for(self, last_move);
    for (int rung = 0; rung < MOST_RUNGS && !self->best.is_good && h * RUNG <= longest; rung++) {
        h *= RUNG;
        if (isinf(try_step(self, h).gap)) {
            return;
        }
    }
}

static bool is_in_domain(differences *self) {
    box_project(&self->bounds, self->x, self->point);
    return isfinite(evaluate(self, self->g));
}

/* Returns whether it has found an estimate. At the very edge of f's domain, only one side has. */
static bool search(differences *self) {
    const double h = step_for(self, first_move);
    self->best = (verdict){.gap = INFINITY};
    for (side tried = BOTH_SIDES; tried <= BEHIND; tried++) {
        self->side = tried;
        const verdict first = try_step(self, h);
        if (isinf(first.gap) && !is_in_domain(self)) {
            return false;
        }
        if (!first.is_rounding) {
            shorten(self, h);
        }
        if (isfinite(first.gap) && (self->best.h == h || self->best.gap > CHANCE_AGREEMENT)) {
            lengthen(self, h);
        }
        if (isfinite(self->best.gap)) {
            return !is_abandoned(self);
        }
    }
    return false;
}

/* Adds the product with self->rest, whose largest entry is near 1, to hv. */
static bool add_product(differences *self, double *hv) {
    for (int pass = 0; pass < MOST_PASSES && largest(self, self->rest) > NEGLIGIBLE_V; pass++) {
        if (!search(self)) {
            return false;
        }
        for (size_t i = 0; i < self->task->n; i++) {
            const move made = move_of(self, i, self->best.h);
            self->rest[i] -= (made.ahead + made.behind) / self->best.h;
            hv[i] += self->estimate[i];
        }
        self->found = largest(self, hv);
    }
    return true;
}

static void multiply(differences *self, const double *v, double *hv) {
    const size_t n = self->task->n;
    for (size_t i = 0; i < n; i++) {
        self->rest[i] = box_exists(&self->bounds) && longest_move(self, i) == 0 ? 0 : v[i];
    }
    const double size = largest(self, self->rest);
    for (size_t i = 0; i < n; i++) {
        self->rest[i] = size > 0 ? self->rest[i] / size : 0;
        hv[i] = 0;
    }
    const bool is_found = isfinite(size) && add_product(self, hv);
    for (size_t i = 0; i < n; i++) {
        hv[i] = is_found ? size * hv[i] : NAN;
    }
}

void hessian_times(const secant_task *task, space *in, const double *x, const double *v, double *hv,
                   double *work) {
    const size_t n = task->n;
    if (task->hessp) {
        task->hessp(n, x, v, hv, task->user);
        return;
    }
    differences self = {task, in, task_box(task), x, .rest = work};
    self.point = work + n;
    self.g = work + 2 * n;
    self.narrow = work + 3 * n;
    self.wide = work + 4 * n;
    self.estimate = work + 5 * n;
    multiply(&self, v, hv);
}

secant_code secant_problem_hessp(secant_context *problem, const double *x, const double *v,
                                 double *hv, secant_error *error) {
    secant_task task = {.size = sizeof task, .lower = problem->lower, .upper = problem->upper};
    task_of_problem(&task, problem);
    double *work = task.hessp ? NULL : calloc(task.n, HESSIAN_WORK * sizeof *work);
    if (!task.hessp && !work) {
        return error_no_memory(error);
    }
    hessian_times(&task, NULL, x, v, hv, work);
    free(work);
    const char *failure = secant_context_failure(problem);
    return failure ? error_set(error, SECANT_FAILED, "%s", failure) : SECANT_OK;
}
