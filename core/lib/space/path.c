/* The projected gradient path P(x − t·D⁻¹g), as far as its end at t = ∞. A run seldom looks at it,
 * so the loops are plain. */
#include "space/private.h"

typedef struct {
    double move;
    bool is_stopped;
} path_entry;

static double metric_at(const space *self, size_t i) {
    return self->span.metric ? self->span.metric[i] : 1;
}

static path_entry entry_at(const space *self, size_t i, double t) {
    const double g = self->g[i];
    if (g == 0) {
        return (path_entry){0, false};
    }
    const double wanted = t * (fabs(g) / metric_at(self, i));
    const double room = box_room_downhill(&self->bounds, i, self->x[i], g);
    return (path_entry){copysign(wanted < room ? wanted : room, -g), !(wanted < room)};
}

secant_path_step space_survey_path(space *self, double t) {
    enum { SS, SLOPE, STOPPED, SUMS };
    double sums[SUMS] = {0};
    for (size_t i = 0; i < self->n; i++) {
        const path_entry entry = entry_at(self, i, t);
        sums[SS] += entry.move * entry.move * metric_at(self, i);
        sums[SLOPE] += entry.move * self->g[i];
        sums[STOPPED] += entry.is_stopped && isfinite(entry.move);
    }
    comm_sum(self->comm, sums, SUMS);
    return (secant_path_step){sqrt(sums[SS]), sums[SLOPE], (int64_t)sums[STOPPED]};
}

/* A stopped variable aims past its bound, so that no rounding leaves it short. */
void path_write_step(const space *self, double t, double *p) {
    for (size_t i = 0; i < self->n; i++) {
        const path_entry entry = entry_at(self, i, t);
        p[i] = entry.is_stopped ? 4 * entry.move : entry.move;
    }
}
