/* With a metric D, a step s stands for D^½s and a gradient y for D^-½y. So as part of a step, y is
 * D⁻¹y, and a random unit vector z is D^-½z. These loops are plain: each request also pays for an
 * evaluation.
 *
 * A pair is in V's variables. With a factor, the objective gets the step in the user's. With an
 * operator, a random z is M⁻¹z, and the pair has its images. */
#include "linalg/small.h"
#include "space/preconditioned/inside.h"
#include "state/state.h"

#include <string.h>

typedef struct {
    double *s, *y;
    double *image; /* of s, with an operator */
    request_sums sums;
} extra_pair;

struct request_room {
    request_vector vector;
    const double *x, *g; /* where it starts */
    const uint8_t *fixed;
    bool is_point;

    double *scratch;
    double *plain_s;   /* the step in the user's variables */
    extra_pair *pairs; /* those that are set aside, and then the one that is being made */
    size_t set_aside;
};

static extra_pair *pair_in_hand(const space *self) {
    return &self->requests->pairs[self->requests->set_aside];
}

static bool reserve(space *self) {
    if (!self->requests) {
        request_room *room = arena_take(&self->memory, 1, sizeof *room);
        extra_pair *pairs = arena_take(&self->memory, self->span.slots, sizeof *pairs);
        double *scratch = arena_doubles(&self->memory, self->n);
        if (self->memory.failed) {
            return false;
        }
        *room = (request_room){.pairs = pairs, .scratch = scratch};
        self->requests = room;
    }
    extra_pair *pair = pair_in_hand(self);
    if (!pair->s && (pair->s = arena_doubles(&self->memory, 2 * self->n))) {
        pair->y = pair->s + self->n;
    }
    if (self->m.form != FORM_NONE && !pair->image) {
        pair->image = arena_doubles(&self->memory, self->n);
    }
    return !self->memory.failed;
}

static bool is_step(const span_store *span, size_t column) {
    return column < span->count || column == trial_s_column(span);
}

/* The column's entries as doubles, in `room` if they have to be converted. */
static const double *entries_of(const space *self, size_t column, double *room) {
    if (!self->span.single || column == g_column(&self->span)) {
        return self->span.columns[column];
    }
    space_export_column(self, column, room);
    return room;
}

static void clear_fixed(const space *self, double *v) {
    const uint8_t *fixed = self->requests->fixed;
    for (size_t i = 0; fixed && i < self->n; i++) {
        v[i] = fixed[i] ? 0 : v[i];
    }
}

/* By Box and Muller's transform. It depends on the variable's place in the whole of x, so that any
 * number of ranks draws the same vector. */
static double normal_at(uint64_t seed, uint64_t place) {
    const uint64_t words[] = {place, seed, 0};
    const uint64_t first = state_checksum(seed, words, sizeof words);
    const uint64_t second = state_checksum(first, words, sizeof words);
    return sqrt(-2 * log(((double)(first >> 11) + 0.5) * 0x1p-53)) *
           cos(2 * M_PI * (double)(second >> 11) * 0x1p-53);
}

static void draw(space *self, double *v) {
    const request_vector *vector = &self->requests->vector;
    const float *metric = self->span.metric;
    for (size_t i = 0; i < self->n; i++) {
        v[i] = normal_at(vector->seed, self->slice.first + i);
    }
    clear_fixed(self, v);
    if (has_operator(self)) {
        preconditioner_apply(self, SECANT_SOLVE, v, self->m.work);
    }
    const double norm = sqrt(space_dot(self, v, has_operator(self) ? self->m.work : v));
    const double factor = norm > 0 ? vector->random / norm : 0;
    for (size_t i = 0; i < self->n; i++) {
        v[i] *= metric ? factor / sqrt((double)metric[i]) : factor;
    }
}

static void add_columns(const space *self, extra_pair *pair) {
    const request_vector *vector = &self->requests->vector;
    const float *metric = self->span.metric;
    double *of_gradients = memset(pair->y, 0, self->n * sizeof(double));
    for (size_t c = 0; c < vector->count; c++) {
        const size_t column = vector->first + c;
        if (vector->coefficients[c] != 0) {
            small_add(self->n, is_step(&self->span, column) ? pair->s : of_gradients,
                      vector->coefficients[c], entries_of(self, column, self->requests->scratch));
        }
    }
    for (size_t i = 0; i < self->n; i++) {
        pair->s[i] += metric ? of_gradients[i] / metric[i] : of_gradients[i];
    }
}

/* The pair's s arrives as the random part of the gradient w, and leaves as Sβ + M⁻¹w. */
static void add_columns_with_operator(space *self, extra_pair *pair) {
    const request_vector *vector = &self->requests->vector;
    double *w = memcpy(pair->image, pair->s, self->n * sizeof(double));
    for (int steps = 0; steps < 2; steps++) {
        if (steps) {
            preconditioner_apply(self, SECANT_SOLVE, w, pair->s);
        }
        for (size_t c = 0; c < vector->count; c++) {
            const size_t column = vector->first + c;
            const double weight = vector->coefficients[c];
            if (weight == 0 || is_step(&self->span, column) != steps) {
                continue;
            }
            small_add(self->n, steps ? pair->s : w, weight, self->span.columns[column]);
            if (steps) {
                small_add(self->n, w, weight, image_refresh(self, vector_of_column(self, column)));
            }
        }
    }
}

bool space_begin_request(space *self, const request_vector *vector) {
    if (!reserve(self)) {
        return false;
    }
    request_room *room = self->requests;
    const bound_masks *masks = &self->span.masks;
    extra_pair *pair = pair_in_hand(self);
    room->vector = *vector;
    room->x = vector->from_start ? self->x_trial : self->x;
    room->g = vector->from_start ? self->whole_g_trial : self->whole_g;
    room->fixed = vector->from_start ? masks->of_step : masks->binding;
    room->is_point = false;
    combine_pending(self);
    if (vector->random != 0) {
        draw(self, pair->s);
    } else {
        memset(pair->s, 0, self->n * sizeof(double));
    }
    if (has_operator(self)) {
        add_columns_with_operator(self, pair);
    } else {
        add_columns(self, pair);
    }
    clear_fixed(self, pair->s);
    room->plain_s = has_factor(self) ? pair->image : pair->s;
    if (has_factor(self)) {
        preconditioner_apply(self, SECANT_FACTOR_SOLVE, pair->s, room->plain_s);
    }
    return true;
}

void space_propose_request(space *self) {
    request_room *room = self->requests;
    const extra_pair *pair = pair_in_hand(self);
    for (size_t i = 0; i < self->n; i++) {
        const double wanted = room->x[i] + room->plain_s[i];
        room->scratch[i] = box_clamp(&self->bounds, i, wanted);
        pair->s[i] = room->scratch[i] == wanted ? pair->s[i] : room->scratch[i] - room->x[i];
    }
    room->is_point = true;
    candidate_interrupt(self, (space_candidate){room->scratch, pair->y});
}

hessian_product space_show_request(const space *self) {
    const extra_pair *pair = pair_in_hand(self);
    return (hessian_product){self->requests->x, self->requests->plain_s, self->requests->g,
                             pair->y};
}

/* uᵀDv, uᵀv or uᵀD⁻¹v, for two steps, one of each, or two gradients. */
static double own_product(const space *self, int steps, const double *u, const double *v) {
    const float *metric = self->span.metric;
    if (!metric || steps == 1) {
        return small_dot(self->n, u, v);
    }
    double sum = 0;
    for (size_t i = 0; i < self->n; i++) {
        sum += steps == 2 ? u[i] * metric[i] * v[i] : u[i] / metric[i] * v[i];
    }
    return sum;
}

/* What a pair's s is multiplied with steps as, and its y with gradients. */
typedef struct {
    const double *of_s, *of_y;
} pair_images;

/* It first takes y to V's variables. Bounds may have cut s since its image was made. */
static pair_images find_images(space *self, extra_pair *pair) {
    double *work = self->m.work;
    if (has_factor(self)) {
        memcpy(work, pair->y, self->n * sizeof *work);
        preconditioner_apply(self, SECANT_FACTOR_SOLVE_TRANSPOSED, work, pair->y);
    }
    if (!has_operator(self)) {
        return (pair_images){pair->s, pair->y};
    }
    if (has_bounds(self) && self->m.multiplies) {
        preconditioner_apply(self, SECANT_MULTIPLY, pair->s, pair->image);
    }
    preconditioner_apply(self, SECANT_SOLVE, pair->y, work);
    return (pair_images){pair->image, work};
}

static request_sums own_sums(const space *self, const extra_pair *pair, pair_images images) {
    const double *plain_s = self->requests->plain_s;
    request_sums sums = {.ss = own_product(self, 2, pair->s, images.of_s),
                         .yy = own_product(self, 0, pair->y, images.of_y)};
    for (size_t i = 0; i < self->n; i++) {
        sums.sy += pair->s[i] * pair->y[i];
        sums.absolute_sy += fabs(pair->s[i] * pair->y[i]);
        sums.slope += plain_s[i] != 0 ? plain_s[i] * self->requests->g[i] : 0;
    }
    return sums;
}

request_sums space_measure_request(space *self, double *with_s, double *with_y) {
    const request_room *room = self->requests;
    extra_pair *pair = pair_in_hand(self);
    if (room->is_point) {
        small_add(self->n, pair->y, -1, room->g);
    }
    clear_fixed(self, pair->y);
    const pair_images images = find_images(self, pair);
    for (size_t c = 0; c < room->vector.count; c++) {
        const size_t column = room->vector.first + c;
        const double *entries = entries_of(self, column, room->scratch);
        const bool of_step = is_step(&self->span, column);
        with_s[c] = own_product(self, 1 + of_step, entries, of_step ? images.of_s : pair->s);
        with_y[c] = own_product(self, of_step, entries, of_step ? pair->y : images.of_y);
    }
    const request_sums own = own_sums(self, pair, images);
    double sums[] = {own.ss, own.sy, own.yy, own.slope, own.absolute_sy};
    comm_defer_sum(self->comm, with_s, room->vector.count);
    comm_defer_sum(self->comm, with_y, room->vector.count);
    comm_sum(self->comm, sums, sizeof sums / sizeof *sums);
    return pair->sums = (request_sums){sums[0], sums[1], sums[2], sums[3], sums[4]};
}

/* Its vectors serve a later request. */
static void retire_first(request_room *room) {
    const extra_pair first = room->pairs[0];
    room->set_aside--;
    memmove(room->pairs, room->pairs + 1, room->set_aside * sizeof first);
    room->pairs[room->set_aside] = first;
}

void space_set_request_aside(space *self) {
    if (++self->requests->set_aside == self->span.slots) {
        retire_first(self->requests);
    }
}

void space_adopt_request(space *self) {
    const extra_pair *pair = &self->requests->pairs[0];
    assert(self->requests->set_aside > 0);
    combine_pending(self);
    precision_make_double(self);
    space_import_pair(self, pair->s, pair->y);
    if (has_operator(self)) {
        const size_t s = vector_of_column(self, trial_s_column(&self->span));
        memcpy(image_of(self, s), pair->image, self->n * sizeof(double));
        self->m.is_fresh[s] = self->m.multiplies || !has_bounds(self);
    }
    self->trial.sy = pair->sums.sy;
    self->trial.absolute_sy = pair->sums.absolute_sy;
    self->trial.plain_ss = self->trial.plain_yy = NAN;
    retire_first(self->requests);
}

void space_clear_requests(space *self) { self->requests->set_aside = 0; }
