#include "sweep/worker.h"

#include "program/awake.h"
#include "program/child.h"
#include "support/error.h"
#include "sweep/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static void isolate(pid_t supervisor) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != supervisor) {
        _exit(1);
    }
    setpgid(0, 0);
    signals_release();
    signal(SIGTTOU, SIG_IGN); /* it may print, though its group is not the terminal's */
    signal(SIGTSTP, SIG_IGN); /* Slurm sends it first, and the supervisor may not stop for it */
    on_exit(child_exit, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    /* When memory runs out, the kernel is to kill a worker and not the supervisor. */
    const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    (void)!write(score, "1000", 4);
    close(score);
}

static _Noreturn void serve(const worker *self, const pool_task *task, int socket) {
    size_t job = 0;
    while (TEMP_FAILURE_RETRY(recv(socket, &job, sizeof job, 0)) == sizeof job) {
        self->page->report.begun = awake_seconds();
        task->work(task->user, job, &self->page->report, self->recorder);
        fflush(stdout);
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        self->page->peak_bytes = 1024 * (double)usage.ru_maxrss;
        self->page->done = true;
        send(socket, "", 1, MSG_NOSIGNAL);
    }
    _exit(0);
}

static secant_code cannot_start(secant_error *error) {
    error_set(error, SECANT_FAILED, "cannot start a worker: %s; try fewer --jobs", strerror(errno));
    return SECANT_FAILED;
}

static secant_code start(worker *self, const pool_task *task, secant_error *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return cannot_start(error);
    }
    fflush(NULL);
    const pid_t supervisor = getpid();
    const pid_t process = fork();
    if (process == 0) {
        close(ends[0]);
        isolate(supervisor);
        serve(self, task, ends[1]);
    }
    const secant_code code = process < 0 ? cannot_start(error) : SECANT_OK;
    close(ends[1]);
    if (code) {
        close(ends[0]);
        return code;
    }
    self->process = process;
    self->socket = ends[0];
    return SECANT_OK;
}

static secant_code share_memory(worker *self, secant_error *error) {
    void *page =
        mmap(NULL, sizeof *self->page, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED) {
        return cannot_start(error);
    }
    self->page = page;
    self->recorder = recorder_create(error);
    return self->recorder ? SECANT_OK : SECANT_NO_MEMORY;
}

secant_code worker_give(worker *self, const pool_task *task, size_t job, secant_error *error) {
    if (self->process && worker_ended(self)) {
        worker_stop(self);
    }
    secant_code code = self->page ? SECANT_OK : share_memory(self, error);
    code = code || self->process ? code : start(self, task, error);
    if (code) {
        return code;
    }
    *self->page = (worker_page){.report.outcome.limits = {NAN, NAN, NAN}};
    recorder_clear(self->recorder);
    self->busy = true;
    self->job = job;
    self->terms = task->terms(task->user, job);
    self->begun = self->active = awake_seconds();
    self->progress = 0;
    send(self->socket, &job, sizeof job, MSG_NOSIGNAL);
    return SECANT_OK;
}

/* The process is left unreaped, so that its group's number cannot go to another. */
bool worker_ended(const worker *self) {
    siginfo_t info = {0};
    waitid(P_PID, (id_t)self->process, &info, WEXITED | WNOHANG | WNOWAIT);
    return info.si_pid != 0;
}

int worker_stop(worker *self) {
    int status = 0;
    if (self->process) {
        kill(-self->process, SIGKILL);
        kill(self->process, SIGKILL);
        TEMP_FAILURE_RETRY(waitpid(self->process, &status, 0));
        if (self->socket >= 0) {
            close(self->socket);
        }
        self->process = 0;
    }
    return status;
}

void worker_release(worker *self) {
    worker_stop(self);
    recorder_destroy(self->recorder);
    if (self->page) {
        munmap(self->page, sizeof *self->page);
    }
}
