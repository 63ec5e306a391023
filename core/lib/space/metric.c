/* Shows the vectors to a scaling, lets it change the metric, and redoes the products that depend on
 * that. */
#include "space/private.h"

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

void space_show_to_scaling(space *self, secant_scaling *view, bool with_pair, bool in_pieces) {
    view->x = self->x;
    view->g = self->g;
    view->free_count = (int64_t)(self->slice.whole_n - self->span.masks.binding_count);
    if (with_pair && in_pieces) {
        show_stored_pair(&self->span, view);
    } else if (with_pair) {
        show_whole_pair(self, view);
    }
}

typedef struct {
    rescale_job job;
    gram_job binding; /* with no columns, unless this pass also measures the binding variables */
    const kernel_set *kernels;
    size_t n, sums; /* the job's; the piece's follows them, and then those of `binding` */
    secant_piece piece;
    void *user;
} rewrite_job;

/* Each segment is rescaled while the piece has left it in the cache. */
static void rewrite_segment(const void *work, size_t begin, size_t end, double *sums) {
    const rewrite_job *rewrite = work;
    const size_t count = (end < rewrite->n ? end : rewrite->n) - begin;
    sums[rewrite->sums] =
        rewrite->piece ? rewrite->piece(rewrite->user, begin, count, rewrite->job.basis.metric) : 0;
    rewrite->kernels->rescale(&rewrite->job, begin, end, sums);
    if (rewrite->binding.last > 0) {
        rewrite->kernels->fixed_gram(&rewrite->binding, begin, end, sums + rewrite->sums + 1);
    }
}

/* Takes as many columns from job->first as one pass can sum, and adds their products to the list
 * that ends at *end. Returns the sums after the products. */
static const double *rescale_some(space *self, rewrite_job *rewrite, double **end) {
    span_store *span = &self->span;
    rescale_job *job = &rewrite->job;
    rewrite->sums = 1;
    for (job->last = job->first; job->last <= g_column(span); job->last++) {
        const size_t row = job->last + 1 - first_of_kind(span->count, job->last);
        if (rewrite->sums + row >= KERNEL_MAX_SUMS) {
            break;
        }
        rewrite->sums += row;
    }
    if (rewrite->sums + 1 + gram_sums(&rewrite->binding) > KERNEL_MAX_SUMS) {
        rewrite->binding.last = 0;
    }
    pass_run(&self->plan, rewrite_segment, rewrite,
             rewrite->sums + 1 + gram_sums(&rewrite->binding), span->sums);
    const size_t products = rewrite->sums - 1;
    *end = mempcpy(*end, span->sums, products * sizeof **end);
    return span->sums + products;
}

/* Returns the sums after the products. */
static const double *record_products(span_store *span, const double *next) {
    for (size_t c = 0; c <= g_column(span); c++) {
        for (size_t other = first_of_kind(span->count, c); other <= c; other++) {
            span_record(span, c, other, *next++);
        }
    }
    return next;
}

/* One reduction takes the products, the piece's sum, and then the binding variables' products. */
static metric_change rewrite_and_rescale(space *self, secant_piece piece, void *user) {
    span_store *span = &self->span;
    const size_t binding_columns = has_binding_rows(span) ? g_column(span) : 0;
    const kernel_set *kernels = self->plan.kernels;
    rewrite_job rewrite = {.job = {basis_of(self), 0, 0},
                           .binding = {basis_of(self), 0, binding_columns, span->masks.binding},
                           .kernels = kernels,
                           .n = self->n,
                           .piece = piece,
                           .user = user};
    double *end = span->triangles;
    const double *rest = rescale_some(self, &rewrite, &end);
    metric_change change = {.sum = rest[1], .in_range = rest[0] == 0};
    rewrite.piece = NULL;
    while ((rewrite.job.first = rewrite.job.last) <= g_column(span)) {
        rescale_some(self, &rewrite, &end);
    }
    if (rewrite.binding.last > 0) {
        end = mempcpy(end, rest + 2, gram_sums(&rewrite.binding) * sizeof *end);
    } else {
        end += gram_sum(self, kernels->fixed_gram, span->masks.binding, binding_columns, end);
    }
    comm_defer_sum(self->comm, &change.sum, 1);
    comm_sum(self->comm, span->triangles, (size_t)(end - span->triangles));
    gram_lay_out(span, binding_columns, record_products(span, span->triangles));
    span->masks.binding_are_measured = binding_columns > 0;
    return change;
}

static void find_entry_out_of_range(const space *self, metric_change *change) {
    const float *metric = self->span.metric;
    size_t i = 0;
    while (i + 1 < self->n && metric[i] >= METRIC_LEAST && metric[i] <= METRIC_MOST) {
        i++;
    }
    *change = (metric_change){change->sum, false, i, metric[i], METRIC_LEAST, METRIC_MOST};
}

metric_change space_rewrite_metric(space *self, secant_piece piece, void *user) {
    span_store *span = &self->span;
    const bool is_requested = span->residual.state != RESIDUAL_UNASKED;
    assert(span->metric && (is_requested || span->covers == COVER_ALL || span->count == 0));
    gram_forget_metric(span->gram);
    span->has_gram = false;
    span->residual.state = is_requested ? RESIDUAL_DUE : RESIDUAL_UNASKED;
    metric_change change = is_requested && span->count > 0 ? two_loop_residual(self, piece, user)
                                                           : rewrite_and_rescale(self, piece, user);
    if (!change.in_range) {
        find_entry_out_of_range(self, &change);
    }
    return change;
}

double space_scaled_norm_of_x(space *self) {
    const float *metric = self->span.metric;
    for (size_t i = 0; metric && i < self->n; i++) {
        self->x_trial[i] = self->x[i] * sqrtf(metric[i]);
    }
    const double *scaled = metric ? self->x_trial : self->x;
    return sqrt(comm_total(self->comm, self->plan.kernels->squared_norm(self->n, scaled)));
}
