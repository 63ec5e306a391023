/* A plugin takes part in whole runs without an error, gives the same run twice, and lets the method
 * solve a convex quadratic. The engine itself refuses what is outside the contract. */
#include "check/examiner.h"

#include <glib.h>
#include <math.h>

enum { MAX_N = 40, CASES = 18, CASES_WITH_ESTIMATES = 6 };

/* Σ cᵢ(xᵢ − 1)²/2, and unless it is convex, Rosenbrock's valley between neighbours as well. */
typedef struct {
    size_t n;
    bool is_convex;
    double curvature[MAX_N], start[MAX_N], upper[MAX_N];
} test_function;

static double objective(size_t n, const double *x, double *g, void *user) {
    const test_function *function = user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        g[i] = function->curvature[i] * (x[i] - 1);
        f += g[i] * (x[i] - 1) / 2;
    }
    for (size_t i = 0; !function->is_convex && i + 1 < n; i++) {
        const double bend = x[i + 1] - x[i] * x[i];
        f += 100 * bend * bend;
        g[i] -= 400 * bend * x[i];
        g[i + 1] += 200 * bend;
    }
    return f;
}

static void diagonal(size_t n, const double *x, double *d, void *user) {
    (void)x;
    for (size_t i = 0; i < n; i++) {
        d[i] = ((const test_function *)user)->curvature[i];
    }
}

static secant_code set_subject(secant_method *method, const secant_request *request,
                               secant_error *error) {
    const char *kind = secant_kind_name(request->kind);
    g_autoptr(GString) name = g_string_new(request->name);
    if (request->kind == SECANT_PAIRS) {
        g_string_replace(name, ",", "\\,", 0);
    }
    secant_code code = secant_method_set(method, kind, name->str, error);
    for (size_t i = 0; !code && i < request->setting_count; i++) {
        g_autofree char *key = g_strconcat(kind, ".", request->settings[i].name, NULL);
        code = secant_method_set(method, key, request->settings[i].value, error);
    }
    return code;
}

static secant_method *make_method(const examiner *exam, const char *update, const char *memory,
                                  bool estimates, secant_error *error) {
    const secant_setting settings[] = {{"update", update},
                                       {"memory", memory},
                                       {"init", "bb"},
                                       {"max_iterations", "1000"},
                                       {"subproblem", estimates ? "obs_cut" : "obs"},
                                       {"free_pairs_from", estimates ? "0" : "inf"},
                                       {0}};
    secant_method *method = secant_method_create(exam->subject->registry, NULL, error);
    bool failed = !method;
    for (const secant_setting *setting = settings; !failed && setting->name; setting++) {
        failed = secant_method_set(method, setting->name, setting->value, error);
    }
    if (failed || set_subject(method, &exam->subject->request, error)) {
        secant_method_destroy(method);
        return NULL;
    }
    return method;
}

static bool is_about_bounds(const examiner *exam) {
    return exam->subject->request.kind == SECANT_PROJECTION;
}

static secant_result solve(const examiner *exam, secant_method *method, test_function *function,
                           double *x) {
    for (size_t i = 0; i < function->n; i++) {
        x[i] = function->start[i];
    }
    const secant_task task = {sizeof task,
                              function->n,
                              x,
                              objective,
                              function,
                              .seed = exam->subject->request.seed,
                              .upper = is_about_bounds(exam) ? function->upper : NULL,
                              .diagonal = exam->first->plugin->needs_diagonal ? diagonal : NULL};
    secant_result result;
    secant_solve(method, &task, &result);
    return result;
}

static bool judge(examiner *exam, secant_method *method, test_function *function) {
    double x[MAX_N];
    double twin[MAX_N];
    const secant_result result = solve(exam, method, function, x);
    if (!exam_no_error(exam, result.status == SECANT_ERROR ? result.message : NULL)) {
        return false;
    }
    solve(exam, method, function, twin);
    exam_repeatable(exam, "the last iterate", x, twin, function->n);
    if (function->is_convex) {
        exam_require(exam, "solves convex quadratics", secant_status_is_success(result.status),
                     "%s: %s", secant_status_name(result.status), result.message);
    }
    return true;
}

static bool examine_case(examiner *exam, size_t number) {
    static const size_t sizes[] = {MAX_N, 1, 7};
    static const char *const memories[] = {"5", "3", "1"};
    static const char *const updates[] = {"lbfgs", "mss", "lsr1"};
    const bool estimates = number >= CASES;
    test_function function = {estimates ? MAX_N : sizes[number % 3],
                              .is_convex = estimates ? number % 2 : number < CASES / 2};
    for (size_t i = 0; i < function.n; i++) {
        function.curvature[i] = pow(10, exam_uniform(exam, -0.7, 0.7));
        function.start[i] = 2 * exam_gaussian(exam);
        function.upper[i] = i % 2 ? INFINITY : 0.5 + 0.02 * (double)i; /* half of these bind */
    }
    const char *update = updates[estimates ? 0 : number / 3 % 3];
    const char *memory = memories[(number + number / 3) % 3];
    exam_case(exam, "in a run of %s with memory %s on %s with n = %zu%s", update, memory,
              function.is_convex ? "a convex quadratic" : "a curved valley", function.n,
              estimates               ? ", bounds and free_pairs_from=0"
              : is_about_bounds(exam) ? " and bounds"
                                      : "");
    secant_error error;
    secant_method *method = make_method(exam, update, memory, estimates, &error);
    const bool going = method ? judge(exam, method, &function) : exam_cannot_start(exam, &error);
    secant_method_destroy(method);
    return going;
}

void examine_in_runs(examiner *exam) {
    bool going = exam_restart(exam, MAX_N, 5);
    const size_t cases = CASES + (is_about_bounds(exam) ? CASES_WITH_ESTIMATES : 0);
    for (size_t number = 0; going && number < cases; number++) {
        going = examine_case(exam, number);
    }
}
