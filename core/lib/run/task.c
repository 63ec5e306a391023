#include "run/task.h"

#include "support/error.h"

#include <math.h>
#include <string.h>

/* The size of secant_task in the first release; callers built against later ones pass more. */
#define FIRST_TASK_SIZE (offsetof(secant_task, seed) + sizeof(uint64_t))

static double evaluate_problem(size_t n, const double *x, double *g, void *user) {
    (void)n;
    secant_context *problem = user;
    return problem->plugin->evaluate(problem, x, g);
}

static void diagonal_of_problem(size_t n, const double *x, double *d, void *user) {
    (void)n;
    secant_context *problem = user;
    problem->plugin->diagonal(problem, x, d);
}

static void hessp_of_problem(size_t n, const double *x, const double *v, double *hv, void *user) {
    (void)n;
    secant_context *problem = user;
    problem->plugin->hessp(problem, x, v, hv);
}

void task_of_problem(secant_task *task, secant_context *problem) {
    task->n = problem->n;
    task->objective = evaluate_problem;
    task->diagonal = problem->has_diagonal ? diagonal_of_problem : NULL;
    task->hessp = problem->has_hessp ? hessp_of_problem : NULL;
    task->preconditioner = problem->preconditioner;
    task->user = problem;
}

/* A problem plugin's variables are counted from 1, as in Lua and in `secant check`. */
static secant_code check_point(const secant_task *task, bool is_plugin, secant_error *error) {
    const double *x = task->x;
    for (size_t i = 0; i < task->n; i++) {
        if (!isfinite(x[i])) {
            return is_plugin
                       ? error_set(
                             error, SECANT_BAD_INPUT,
                             "the start point is not finite: component %zu, counting from 1, is %g",
                             i + 1, x[i])
                       : error_set(error, SECANT_BAD_INPUT,
                                   "the start point is not finite: x0[%zu] is %g", i, x[i]);
        }
    }
    return SECANT_OK;
}

static secant_code check_states(const secant_task *task, secant_error *error) {
    const secant_state *given = task->resume ? task->resume : task->warm_start;
    if (task->resume && task->warm_start) {
        return error_set(error, SECANT_BAD_INPUT, "a run takes resume or warm_start, not both");
    }
    if (given && given->n != task->n) {
        return error_set(error, SECANT_BAD_INPUT, "the saved state has n = %zu, and this run %zu",
                         given->n, task->n);
    }
    return SECANT_OK;
}

static secant_code read_bounds(secant_task *own, const secant_context *problem,
                               secant_error *error) {
    box bounds = problem && !own->lower && !own->upper ? box_of(problem) : task_box(own);
    const secant_code code = box_check(&bounds, false, error);
    own->lower = bounds.lower;
    own->upper = bounds.upper;
    return code;
}

static secant_code check_ranks(secant_task *own, secant_error *error) {
    static double no_variables;
    if (own->sum ? own->rank >= own->ranks : own->ranks > 1) {
        return error_set(
            error, SECANT_BAD_INPUT,
            "a task on several ranks needs sum, ranks, and a rank from 0 to ranks - 1%s",
            own->ranks > 0 ? ""
                           : "; secant_mpi_share takes no MPI_COMM_NULL, and no "
                             "inter-communicator: join its groups with MPI_Intercomm_merge");
    }
    own->x = own->ranks > 1 && own->n == 0 ? &no_variables : own->x;
    return SECANT_OK;
}

secant_code task_copy(secant_task *own, const secant_task *task, secant_error *error) {
    if (!task || task->size < FIRST_TASK_SIZE) {
        return error_set(error, SECANT_BAD_INPUT, "task->size must be sizeof(secant_task)");
    }
    memcpy(own, task, task->size < sizeof *task ? task->size : sizeof *task);
    return SECANT_OK;
}

secant_code task_read(secant_task *own, const secant_task *task, secant_context *problem,
                      secant_error *error) {
    if (task_copy(own, task, error)) {
        return SECANT_BAD_INPUT;
    }
    if (problem) {
        task_of_problem(own, problem);
    }
    if (check_ranks(own, error)) {
        return SECANT_BAD_INPUT;
    }
    if ((own->n == 0 && own->ranks < 2) || !own->x || !own->objective) {
        return error_set(error, SECANT_BAD_INPUT, "a task needs n ≥ 1, x and an objective");
    }
    if (own->n >= (size_t)1 << 48) {
        return error_no_memory(error);
    }
    secant_code code = check_states(own, error);
    code = code || own->resume ? code : check_point(own, problem != NULL, error);
    return code ? code : read_bounds(own, problem, error);
}
