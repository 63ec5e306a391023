/* The ranks that share one solve, and their reductions. A single process has no communicator: the
 * inline functions take NULL, and then do nothing.
 *
 * No rank waits for ever, because:
 * - each reduction starts with a header, by which a rank can say that it is leaving;
 * - its length follows from earlier reductions alone, so even a rank that has failed knows it;
 * - a reduction comes just before each evaluation, in which the ranks may wait for each other. */
#ifndef SECANT_SPACE_COMMUNICATOR_H
#define SECANT_SPACE_COMMUNICATOR_H

#include "space/internal.h"
#include "space/ranks.h"
#include "support/arena.h"

#include <assert.h>

enum {
    COMM_HEADER = SIGNALS + 3,
    COMM_FIRST_LENGTH = 8, /* numbers after the header, until comm_set_lengths */
    COMM_MOST_PENDING = 16
};

typedef struct {
    double *values;
    size_t count;
} pending_sum;

typedef struct {
    const secant_task *task;
    const bool *has_failed; /* if so, this rank leaves at its next reduction; may be NULL */
    const secant_run *view; /* in which the ranks must agree to the bit; may be NULL */
    uint64_t noted;         /* likewise, at the next reduction */
    ranks_news news;
    bool has_left; /* this rank */

    pending_sum waiting[COMM_MOST_PENDING];
    size_t waiting_count;
    size_t length, usual_length, wide_length; /* the first is the next reduction's */
    double *buffer, *long_buffer, *by_rank;
    double first_buffer[COMM_HEADER + COMM_FIRST_LENGTH];
    arena memory;
} communicator;

/* Check comm->memory.failed afterwards. One without memory can still be left. */
void comm_create(communicator *comm, const secant_task *task);

/* The all-reduce of every sum that is waiting. Once the ranks are not in step it does nothing, and
 * leaves each its local sums. What does not fit in it takes further calls. */
void comm_reduce(communicator *comm);

/* Makes room for longer reductions. Returns false for want of memory. */
bool comm_reserve(communicator *comm, size_t longest);

/* A reduction in which the ranks also agree on how long later ones are, within that room. */
void comm_set_lengths(communicator *comm, size_t usual, size_t wide);

/* A rank's last reduction, unless another has left before. Returns whether all are leaving now, and
 * have noted the same. */
bool comm_leave(communicator *comm);

/* A sum with no header, for ranks that have all left or heard so. */
void comm_sum_plainly(communicator *comm, double *values, size_t count);

/* Every rank's value, by rank, until the next call. */
const double *comm_gather(communicator *comm, double value);

/* The greatest of the ranks' values. */
double comm_max(communicator *comm, double value);

/* Adds to what the ranks must agree on at the next reduction. */
void comm_require_equal(communicator *comm, const void *bytes, size_t count);

/* Lets the values ride on the next reduction, which replaces them by their sums. */
static inline void comm_defer_sum(communicator *comm, double *values, size_t count) {
    if (comm) {
        assert(comm->waiting_count < COMM_MOST_PENDING);
        comm->waiting[comm->waiting_count++] = (pending_sum){values, count};
    }
}

static inline void comm_allreduce(communicator *comm) {
    if (comm) {
        comm_reduce(comm);
    }
}

static inline void comm_sum(communicator *comm, double *values, size_t count) {
    comm_defer_sum(comm, values, count);
    comm_allreduce(comm);
}

static inline double comm_total(communicator *comm, double local) {
    comm_sum(comm, &local, 1);
    return local;
}

static inline bool comm_any(communicator *comm, bool here) { return comm_total(comm, here) > 0; }

/* Makes the next reduction a wide one. No plugin may have run since the last. */
static inline void comm_widen(communicator *comm) {
    if (comm && comm->news.health == RANKS_IN_STEP) {
        comm->length = comm->wide_length;
    }
}

#endif
