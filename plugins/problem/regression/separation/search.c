/* The sum of the margins' normals, projected onto the cone in which no margin falls, is 0 unless it
 * is a separating direction. The features are centred and scaled for this, which changes no answer.
 */
#include "search.h"

#include "cone.h"
#include "margins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 600, CENTRE_SAMPLE = 101, LEAST_BATCH = 64 };

static const double most_work = 1e9;    /* multiplications: a count, so that runs repeat */
static const double negligible = 1e-11; /* of a direction, or an entry of one */
static const double violation = 1e-13;  /* the cosine at which a margin counts as falling */
static const double clear_rise = 1e-9;  /* a share of a margin that is no rounding error */

typedef struct {
    const regression *fit;
    size_t n;
    cone projection;
    double centre[MOST_VARIABLES], scale[MOST_VARIABLES];
    double row[MOST_VARIABLES + 1]; /* standardised, and then the intercept's 1 or 0 */
    double normal[MOST_VARIABLES];
    row_output z[MOST_VARIABLES + 1];
} search;

static feature_row load_row(search *self, size_t row) {
    const size_t features = self->fit->data.features;
    const feature_row given = features_of(&self->fit->data, row);
    memset(self->row, 0, features * sizeof(double));
    for (size_t i = 0; i < given.count; i++) {
        self->row[feature_at(given, i)] = given.values[i];
    }
    for (size_t j = 0; j < features; j++) {
        self->row[j] = (self->row[j] - self->centre[j]) * self->scale[j];
    }
    self->row[features] = self->fit->intercept;
    self->projection.work += (double)(3 * features + self->n);
    return (feature_row){features, self->row, NULL};
}

static double entry_of(const dataset *data, size_t row, size_t feature) {
    const feature_row given = features_of(data, row);
    for (size_t i = given.columns ? 0 : feature; i < given.count; i++) {
        if (feature_at(given, i) == feature) {
            return given.values[i];
        }
    }
    return 0;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A median is one of the values, so an indicator keeps its exact zeros. */
static double sampled_median(const dataset *data, size_t feature) {
    double sample[CENTRE_SAMPLE];
    for (size_t i = 0; i < CENTRE_SAMPLE; i++) {
        sample[i] = entry_of(data, i * data->rows / CENTRE_SAMPLE, feature);
    }
    qsort(sample, CENTRE_SAMPLE, sizeof *sample, compare);
    return sample[CENTRE_SAMPLE / 2];
}

static void standardise(search *self) {
    const dataset *data = &self->fit->data;
    double spread[MOST_VARIABLES] = {0};
    for (size_t j = 0; j < data->features; j++) {
        self->centre[j] = self->fit->intercept ? sampled_median(data, j) : 0;
        self->scale[j] = 1;
    }
    for (size_t row = 0; row < data->rows; row++) {
        load_row(self, row);
        for (size_t j = 0; j < data->features; j++) {
            spread[j] = fabs(self->row[j]) > spread[j] ? fabs(self->row[j]) : spread[j];
        }
    }
    for (size_t j = 0; j < data->features; j++) {
        self->scale[j] = isnormal(spread[j]) ? 1 / spread[j] : 1;
    }
}

/* Of the normal of each of the loaded row's margins; 1 for a row of zeros. */
static double normal_length(const search *self) {
    const double squares = cone_dot(self->fit->data.features + 1, self->row, self->row);
    return squares > 0 ? sqrt(self->fit->model == SOFTMAX ? 2 * squares : squares) : 1;
}

static void add_normal(const search *self, margin of, double length, double *sum) {
    const size_t outputs = self->fit->outputs;
    for (size_t j = 0; j < self->n / outputs; j++) {
        if (of.up < outputs) {
            sum[j * outputs + of.up] += self->row[j] / length;
        }
        if (of.down < outputs) {
            sum[j * outputs + of.down] -= self->row[j] / length;
        }
    }
}

static void sum_normals(search *self) {
    for (size_t row = 0; row < self->fit->data.rows; row++) {
        load_row(self, row);
        const double length = normal_length(self);
        for (size_t i = 0; i < margin_count(self->fit, row); i++) {
            add_normal(self, margin_of(self->fit, row, i), length, self->projection.d);
        }
    }
}

/* Holds the margin that falls fastest in these rows, if any falls faster than `slope`. */
static bool hold_worst(search *self, size_t first, size_t count, double slope) {
    const regression *fit = self->fit;
    size_t worst_row = fit->data.rows;
    margin worst = {0};
    for (size_t next = first; next < first + count; next++) {
        const size_t row = next % fit->data.rows;
        outputs_along(fit, load_row(self, row), self->projection.d, self->z);
        const double length = normal_length(self);
        for (size_t i = 0; i < margin_count(fit, row); i++) {
            const margin each = margin_of(fit, row, i);
            const double own = (self->z[each.up].value - self->z[each.down].value) / length;
            if (own < slope) {
                slope = own;
                worst_row = row;
                worst = each;
            }
        }
    }
    if (worst_row == fit->data.rows) {
        return false;
    }
    load_row(self, worst_row);
    memset(self->normal, 0, self->n * sizeof(double));
    add_normal(self, worst, normal_length(self), self->normal);
    return cone_add(&self->projection, self->normal);
}

static double direction_length(const search *self) {
    return sqrt(cone_dot(self->n, self->projection.d, self->projection.d));
}

/* False if the direction vanishes, or the work runs out. Rows are taken in batches, since a few
 * mostly suffice to show that classes overlap. */
static bool project(search *self) {
    const size_t rows = self->fit->data.rows;
    const size_t wanted = LEAST_BATCH + self->n;
    const size_t batch = wanted < rows ? wanted : rows;
    const double vanished = negligible * direction_length(self);
    const double last_work = self->projection.work + most_work;
    for (size_t first = 0, satisfied = 0; satisfied < rows; first = (first + batch) % rows) {
        const double length = direction_length(self);
        if (!(length > vanished) || self->projection.work > last_work) {
            return false;
        }
        satisfied = hold_worst(self, first, batch, -violation * length) ? 0 : satisfied + batch;
    }
    return true;
}

/* Each margin is held to its own terms, so an outlier or a large unit hides no overlap. For that,
 * the entries that are 0 but for rounding must be 0. */
static bool separates(search *self) {
    const regression *fit = self->fit;
    double *direction = self->projection.d;
    const double least = negligible * direction_length(self);
    for (size_t i = 0; i < self->n; i++) {
        direction[i] = fabs(direction[i]) < least ? 0 : direction[i];
    }
    bool rises = false;
    for (size_t row = 0; row < fit->data.rows; row++) {
        const feature_row features = load_row(self, row);
        outputs_along(fit, features, direction, self->z);
        for (size_t i = 0; i < margin_count(fit, row); i++) {
            const double share = margin_share(margin_of(fit, row, i), self->z);
            if (!(share >= -margin_rounding(features))) {
                return false;
            }
            rises |= share > clear_rise;
        }
    }
    return rises;
}

bool search_finds_separation(const regression *fit) {
    const size_t n = (fit->data.features + fit->intercept) * fit->outputs;
    search *self = n <= MOST_VARIABLES ? calloc(1, sizeof *self) : NULL;
    if (!self || !cone_create(&self->projection, n)) {
        free(self);
        return false;
    }
    self->fit = fit;
    self->n = n;
    standardise(self);
    sum_normals(self);
    const bool found = project(self) && separates(self);
    cone_destroy(&self->projection);
    free(self);
    return found;
}
