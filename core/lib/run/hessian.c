#include "run/hessian.h"

#include "linalg/small.h"
#include "run/task.h"
#include "space/span.h"
#include "support/error.h"

#include <math.h>
#include <stdlib.h>

static double norm(const secant_task *task, space *in, const double *v) {
    return sqrt(in ? space_dot(in, v, v) : small_dot(task->n, v, v));
}

/* The two points differ by h·v. Near a bound, a variable makes all of its move on one side. */
static void place(const secant_task *task, const double *x, const double *v, double h, bool ahead,
                  double *point) {
    const box bounds = task_box(task);
    for (size_t i = 0; i < task->n; i++) {
        const double move = h * v[i];
        const double front = box_clamp(&bounds, i, box_clamp(&bounds, i, x[i] - move / 2) + move);
        point[i] = ahead ? front : box_clamp(&bounds, i, front - move);
    }
}

void hessian_times(const secant_task *task, space *in, const double *x, const double *v, double *hv,
                   double *work) {
    if (task->hessp) {
        task->hessp(task->n, x, v, hv, task->user);
        return;
    }
    double *point = work;
    double *behind = work + task->n;
    const double size = 1 + norm(task, in, x);
    const double length = norm(task, in, v);
    const double h = length > 0 ? 1e-6 * size / length : 1;
    place(task, x, v, h, false, point);
    task->objective(task->n, point, behind, task->user);
    place(task, x, v, h, true, point);
    task->objective(task->n, point, hv, task->user);
    for (size_t i = 0; i < task->n; i++) {
        hv[i] = (hv[i] - behind[i]) / h;
    }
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
