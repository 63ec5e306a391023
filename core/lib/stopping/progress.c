#include "stopping/progress.h"

#include <math.h>

void progress_note(progress_log *log, const secant_iteration *row, double rounding) {
    progress_mark *now = &log->now;
    if (log->marks_made == 0) {
        log->first = *now = (progress_mark){0, 0, row->f, row->gnorm, 0};
    } else {
        const double ease = (now->f - row->f - rounding) / log->last_gnorm / log->last_gnorm;
        const double length = row->accepted && row->step_norm > 0 ? row->step_norm : 0;
        log->ease = isfinite(ease) ? fmax(log->ease, ease) : log->ease;
        *now =
            (progress_mark){now->iterations + 1, now->steps + row->accepted, fmin(now->f, row->f),
                            fmin(now->gnorm, row->gnorm), now->path + length};
    }
    if (row->accepted) {
        log->rises = now->steps > 0 && row->gnorm > log->last_gnorm ? log->rises + 1 : 0;
    }
    log->last_gnorm = row->gnorm;
    log->rejections = row->accepted ? 0 : log->rejections + 1;
    const progress_mark *newest = &log->marks[(log->marks_made - 1) % PROGRESS_MARKS];
    if (now->iterations - newest->iterations >= now->iterations / PROGRESS_MARKS) {
        log->marks[log->marks_made++ % PROGRESS_MARKS] = *now;
    }
}

progress_mark progress_back(const progress_log *log, int64_t iterations, int64_t steps) {
    for (size_t age = 1; age <= PROGRESS_MARKS && age <= log->marks_made; age++) {
        const progress_mark *mark = &log->marks[(log->marks_made - age) % PROGRESS_MARKS];
        if (log->now.iterations - mark->iterations >= iterations &&
            log->now.steps - mark->steps >= steps) {
            return *mark;
        }
    }
    return log->first;
}
