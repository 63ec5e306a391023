/* What a run has gained of late, from the rows of its trace. */
#ifndef SECANT_STOPPING_PROGRESS_H
#define SECANT_STOPPING_PROGRESS_H

#include <secant/secant.h>

enum { PROGRESS_MARKS = 32 };

typedef struct {
    int64_t iterations, steps; /* steps are the iterations that were accepted */
    double f, gnorm;           /* the least so far */
    double path;               /* the sum of the steps' norms, where the solver gives them */
} progress_mark;

/* The marks lie further apart as the run grows, so that a fixed number reaches back half of it. */
typedef struct {
    progress_mark first, now, marks[PROGRESS_MARKS];
    size_t marks_made;
    int64_t rejections; /* in a row */
    int64_t rises;      /* of ‖g‖, in as many steps in a row */
    double last_gnorm;
    double ease; /* the greatest fall in a step over ‖g‖² at its start; 1/(2λ) for an eigenvector */
} progress_log;

/* So much of the row's fall says nothing of the ease: where ‖g‖ has all but vanished, the rounding
 * of f would pass for a fall along a very flat direction. */
void progress_note(progress_log *log, const secant_iteration *row, double rounding);

/* The newest mark that is at least so many iterations and steps back, or else the first. */
progress_mark progress_back(const progress_log *log, int64_t iterations, int64_t steps);

/* An iteration to wait for, so that a run makes a number of probes that is logarithmic in its
 * length.
 */
static inline int64_t progress_some_time_later(const progress_log *log) {
    return 3 + log->now.iterations * 5 / 4;
}

static inline double progress_whole_fall(const progress_log *log) {
    return log->first.f - log->now.f;
}

#endif
