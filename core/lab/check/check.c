/* Runs a kind's check in a child process, whose findings lie in shared memory. */
#include "check/contracts.h"
#include "program/child.h"
#include "support/error.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static void (*const examine[])(examiner *exam) = {
    [SECANT_INIT] = examine_init,
    [SECANT_UPDATE] = examine_update,
    [SECANT_SUBPROBLEM] = examine_subproblem,
    [SECANT_RADIUS] = examine_radius,
    [SECANT_PROBLEM] = examine_problem,
    [SECANT_SOLVER] = examine_solver,
    [SECANT_PAIRS] = examine_pairs,
    [SECANT_SCALING] = examine_in_runs,
    [SECANT_FIRST_STEP] = examine_in_runs,
    [SECANT_EIGENVALUES] = examine_in_runs,
    [SECANT_PROJECTION] = examine_in_runs,
    [SECANT_PRECONDITIONER] = examine_in_runs,
};

static void end_after(double seconds) {
    const double bounded = fmin(fmax(seconds, 1e-3), 1e8);
    const struct itimerval timer = {
        .it_value = {(time_t)bounded, (suseconds_t)(1e6 * fmod(bounded, 1))}};
    signal(SIGALRM, SIG_DFL);
    setitimer(ITIMER_REAL, &timer, NULL);
}

static _Noreturn void run_child(examiner *exam) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    on_exit(child_exit, stdout);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    end_after(exam->subject->max_seconds);
    exam->random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(exam->random, exam->subject->request.seed);
    const secant_request *request = &exam->subject->request;
    (request->from_use ? examine_in_runs : examine[request->kind])(exam);
    if (exam->has_asked) {
        exam->has_asked = false;
        examine_in_runs(exam);
    }
    exam_case(exam, "when the run ended");
    exam_stop(exam);
    exam->finished = true;
    child_exit(0, stdout);
}

static void record_early_end(examiner *exam, int status) {
    char cause[128];
    if (!WIFSIGNALED(status)) {
        snprintf(cause, sizeof cause, "it exited with status %d", WEXITSTATUS(status));
    } else if (WTERMSIG(status) == SIGALRM) {
        snprintf(cause, sizeof cause, "still running after %g s, the limit of --max-seconds",
                 exam->subject->max_seconds);
    } else {
        snprintf(cause, sizeof cause, "it crashed with signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    }
    exam_no_error(exam, cause);
}

static bool supervise(examiner *exam) {
    fflush(NULL);
    signal(SIGCHLD, SIG_DFL);
    const pid_t child = fork();
    if (child == 0) {
        run_child(exam);
    }
    int status = 0;
    if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0) {
        return false;
    }
    if (!exam->finished) {
        record_early_end(exam, status);
    }
    return true;
}

secant_code check_plugin(const check_subject *subject, check_report *report, secant_error *error) {
    examiner *exam =
        mmap(NULL, sizeof *exam, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (exam == MAP_FAILED) {
        return error_no_memory(error);
    }
    exam->subject = subject;
    secant_code code = SECANT_OK;
    if (!supervise(exam)) {
        code = error_set(error, SECANT_FAILED, "cannot start the check: %s", strerror(errno));
    } else if (exam->refusal.code) {
        code = error_set(error, exam->refusal.code, "%s", exam->refusal.message);
    }
    *report = exam->report;
    munmap(exam, sizeof *exam);
    return code;
}

bool check_passed(const check_report *report) {
    for (size_t i = 0; i < report->count; i++) {
        if (report->findings[i].verdict == VERDICT_FAIL) {
            return false;
        }
    }
    return true;
}
