/* Shows the vectors to a scaling, lets it change the metric, and redoes the products that depend on
 * that. */
#include "space/preconditioned/inside.h"

#include <string.h>

/* In single precision the pair is widened into the trial's vectors, which are free by now. */
static void show_whole_pair(space *self, secant_scaling *view) {
    span_store *span = &self->span;
    combine_pending(self);
    if (span->single) {
        space_export_column(self, 0, self->x_trial);
        space_export_column(self, span->count, self->g_trial);
    }
    view->s = span->single ? self->x_trial : span->columns[0];
    view->y = span->single ? self->g_trial : span->columns[span->count];
}

static void show_stored_pair(const span_store *span, secant_scaling *view) {
    if (!span->single) {
        view->s = span->columns[0];
        view->y = span->columns[span->count];
        return;
    }
    view->single_s = (const float *)span->columns[0];
    view->single_y = (const float *)span->columns[span->count];
    view->s_unit = *span_unit(span, 0);
    view->y_unit = *span_unit(span, span->count);
}

/* Those of the newest pair, in that metric. */
static void measure_squares(space *self, float *metric, double *ss, double *yy) {
    const span_store *span = &self->span;
    const size_t y = span->count;
    kernel_basis basis = basis_of(self);
    double squares[2];
    basis.metric = metric;
    combine_pending(self);
    run_short_pass(self, kernels_for_pairs(self)->squares, &basis, 2, squares);
    comm_sum(self->comm, squares, 2);
    *ss = squares[0] * *span_unit(span, 0) * *span_unit(span, 0);
    *yy = squares[1] * *span_unit(span, y) * *span_unit(span, y);
}

bool space_measure_newest_squares(space *self) {
    span_store *span = &self->span;
    double ss = 0;
    double yy = 0;
    if (!span->metric || span->covers == COVER_ALL) {
        return false;
    }
    measure_squares(self, span->metric, &ss, &yy);
    span_record(span, 0, 0, ss);
    span_record(span, span->count, span->count, yy);
    return true;
}

void space_show_to_scaling(space *self, secant_scaling *view, bool with_pair, bool in_pieces) {
    view->x = self->x;
    view->g = self->g;
    view->free_count = (int64_t)space_free_count(self);
    /* The scaling goes on from the D that it has left, whether or not that is in effect. */
    if (with_pair && self->span.metric_waits) {
        measure_squares(self, self->span.next_metric, &view->ss, &view->yy);
    }
    if (with_pair && in_pieces) {
        show_stored_pair(&self->span, view);
    } else if (with_pair) {
        show_whole_pair(self, view);
    }
}

/* The products follow these. */
enum { SUM_OF_PIECE = SURVEY_SUMS, REWRITE_SUMS };

typedef struct {
    const kernel_set *kernels;
    kernel survey;
    size_t n;
    secant_piece piece;
    void *user;
    float *metric;
    const float *former;    /* to compare it with, or NULL */
    double most;            /* as in survey_job */
    gram_job products;      /* of no rows, if the change waits */
    fixed_gram_job binding; /* of no rows, unless the model will need them */
} rewrite_job;

static rewrite_job rewrite_of(const space *self, metric_request request, float *metric) {
    return (rewrite_job){
        self->plan.kernels, kernels_for_pairs(self)->survey, self->n, request.piece, request.user,
        .metric = metric};
}

/* Each segment's products are redone while the piece has left it in the cache. */
static void rewrite_segment(const void *work, size_t begin, size_t end, double *sums) {
    const rewrite_job *job = work;
    const size_t count = (end < job->n ? end : job->n) - begin;
    sums[SUM_OF_PIECE] = job->piece(job->user, begin, count, job->metric);
    job->survey(&(survey_job){job->metric, job->former, job->most}, begin, end, sums);
    if (job->products.rows.last > 0) {
        job->kernels->gram(&job->products, begin, end, sums + REWRITE_SUMS);
    }
    if (job->binding.gram.rows.last > 0) {
        job->kernels->fixed_gram(&job->binding, begin, end,
                                 sums + REWRITE_SUMS + gram_sums(&job->products));
    }
}

/* Its sums are left in span->triangles. */
static metric_change run_rewrite(space *self, const rewrite_job *job) {
    double *sums = self->span.triangles;
    const size_t count = REWRITE_SUMS + gram_sums(&job->products) + gram_sums(&job->binding.gram);
    run_short_pass(self, rewrite_segment, job, count, sums);
    const bool in_range = sums[SUM_OUT_OF_RANGE] == 0;
    comm_sum(self->comm, sums, count);
    return (metric_change){.sum = sums[SUM_OF_PIECE], .in_range = in_range};
}

static metric_change rewrite_and_rescale(space *self, metric_request request) {
    span_store *span = &self->span;
    const bool will_subtract = !request.pairs_are_free && gram_subtracts_binding(self);
    const size_t binding_columns = will_subtract ? g_column(span) : 0;
    rewrite_job job = rewrite_of(self, request, span->metric);
    job.products = (gram_job){basis_of(self), GRAM_WITH_METRIC, {0, g_column(span) + 1}, NULL};
    job.binding.gram =
        (gram_job){basis_of(self), GRAM_WHOLE, {0, binding_columns}, span->masks.binding};
    const metric_change change = run_rewrite(self, &job);
    gram_lay_out(span, binding_columns,
                 gram_record(span, &job.products, span->triangles + REWRITE_SUMS));
    span->masks.binding_are_measured = binding_columns > 0;
    return change;
}

static metric_change rewrite_now(space *self, metric_request request) {
    span_store *span = &self->span;
    const bool is_requested = span->residual.state != RESIDUAL_UNASKED;
    assert(is_requested || span->covers == COVER_ALL || span->count == 0);
    if (span->metric_waits) {
        float *former = span->metric;
        span->metric = span->next_metric;
        span->next_metric = former;
        span->metric_waits = false;
    }
    gram_forget_metric(span->gram);
    span->has_gram = false;
    span->residual.state = is_requested ? RESIDUAL_DUE : RESIDUAL_UNASKED;
    return is_requested && span->count > 0 ? two_loop_residual(self, request.piece, request.user)
                                           : rewrite_and_rescale(self, request);
}

static double leave_as_is(void *user, size_t first, size_t count, float *d) {
    (void)user, (void)first, (void)count, (void)d;
    return 0;
}

/* The spread leaves a common factor to ζ. */
static bool exceeds_slack(const space *self, const double *sums, metric_slack slack) {
    const double n = (double)self->slice.whole_n;
    const double mean = sums[SUM_OF_CHANGES] / n;
    const double spread = 2 * sqrt(fmax(0, sums[SUM_OF_SQUARED_CHANGES] / n - mean * mean));
    return spread > slack.spread || sums[SUM_OF_EXCESS] > 0;
}

bool metric_start_waiting(space *self) {
    span_store *span = &self->span;
    if (!span->next_metric) {
        span->next_metric = arena_take(&self->memory, self->plan.length, sizeof(float));
    }
    if (span->next_metric && !span->metric_waits) {
        memcpy(span->next_metric, span->metric, self->plan.length * sizeof *span->metric);
        span->metric_waits = true;
    }
    return span->metric_waits;
}

static metric_change rewrite_within_slack(space *self, metric_request request) {
    span_store *span = &self->span;
    if (!metric_start_waiting(self)) {
        return (metric_change){.in_range = true, .lacks_memory = true};
    }
    rewrite_job job = rewrite_of(self, request, span->next_metric);
    job.former = span->metric;
    job.most = tanh(request.slack.most / 2);
    const metric_change change = run_rewrite(self, &job);
    if (span->triangles[SUM_OUT_OF_RANGE] == 0 &&
        exceeds_slack(self, span->triangles, request.slack)) {
        request.piece = leave_as_is;
        rewrite_now(self, request);
    }
    return change;
}

static void find_entry_out_of_range(const space *self, const float *metric, metric_change *change) {
    size_t i = 0;
    while (i + 1 < self->n && metric[i] >= METRIC_LEAST && metric[i] <= METRIC_MOST) {
        i++;
    }
    *change = (metric_change){change->sum, false, i, metric[i], METRIC_LEAST, METRIC_MOST, false};
}

metric_change space_rewrite_metric(space *self, metric_request request) {
    const span_store *span = &self->span;
    assert(span->metric);
    const bool may_wait = span->covers == COVER_ALL && request.slack.spread > 0;
    metric_change change = (may_wait ? rewrite_within_slack : rewrite_now)(self, request);
    if (!change.in_range) {
        find_entry_out_of_range(self, span->metric_waits ? span->next_metric : span->metric,
                                &change);
    }
    return change;
}

/* Without products with M it is a lower bound, by Cauchy and Schwarz. */
static double norm_of_x_with_operator(space *self) {
    const bool multiplies = self->m.multiplies;
    double *image = self->m.work;
    preconditioner_apply(self, multiplies ? SECANT_MULTIPLY : SECANT_SOLVE, self->x, image);
    const double product = total_dot(self, self->x, image);
    return multiplies || !(product > 0) ? sqrt(product)
                                        : total_dot(self, self->x, self->x) / sqrt(product);
}

double space_scaled_norm_of_x(space *self) {
    const float *metric = self->span.metric;
    const double *x = has_factor(self) ? self->m.work : self->x;
    if (has_operator(self)) {
        return norm_of_x_with_operator(self);
    }
    if (has_factor(self)) {
        preconditioner_apply(self, SECANT_FACTOR_MULTIPLY, self->x, self->m.work);
    }
    for (size_t i = 0; metric && i < self->n; i++) {
        self->x_trial[i] = x[i] * sqrtf(metric[i]);
    }
    const double *scaled = metric ? self->x_trial : x;
    return sqrt(comm_total(self->comm, self->plan.kernels->squared_norm(self->n, scaled)));
}
