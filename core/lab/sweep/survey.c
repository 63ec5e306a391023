/* What can be known of the runs before they start. */
#include "program/machine.h"
#include "support/error.h"
#include "sweep/room.h"
#include "sweep/signals.h"
#include "sweep/solve.h"
#include "sweep/sweep.h"

#include <math.h>
#include <unistd.h>

/* What takes longer to load is left to its runs, which record what becomes of it. */
static const double most_seconds = 60;

typedef struct {
    const sweep_config *config;
    const GArray *problems; /* indices */
    const GArray *scripted; /* indices of the methods with a script */
    problem_size *sizes;    /* by index */
    double seconds;
    bool here;
    bool *refuses_bounds; /* by the index of a method; or NULL */
} survey;

static const config_problem *problem_of(const survey *self, size_t job) {
    return config_problem_at(self->config, runs_at(self->problems, job));
}

static job_terms terms_for(const survey *self, const config_recipe *recipe) {
    return (job_terms){self->seconds,
                       self->config->idle_limit > 0 ? self->config->idle_limit : INFINITY,
                       recipe->foreign};
}

static job_terms problem_terms(void *user, size_t job) {
    return terms_for(user, &problem_of(user, job)->recipe);
}

static secant_code try_start(const config_problem *problem, const secant_context *loaded,
                             secant_error *error) {
    g_autofree double *x = g_try_new(double, loaded->n);
    return x ? config_read_start(problem, loaded->n, x, error) : error_no_memory(error);
}

static void load_problem(void *user, size_t job, job_report *report, trace_recorder *recorder) {
    const survey *self = user;
    const config_problem *problem = problem_of(self, job);
    input_watch *watch = solve_watch(self->config, &problem->recipe, NULL, report, recorder);
    secant_error error;
    secant_context *loaded = solve_load(self->config, problem, self->config->seed, report, &error);
    if (!loaded || (problem->start && try_start(problem, loaded, &error))) {
        solve_refuse(report, &error);
    }
    if (!self->here) {
        report->resident_bytes = machine_resident_bytes(getpid()) + helpers_bytes(&report->helpers);
    }
    secant_context_destroy(loaded);
    watch_close(watch);
}

/* All runs of the sweep are then held to the files as they are now. */
static void look_at_inputs(const survey *self, const trace_view *trace) {
    config_inputs_changed(self->config, &(inputs_reader){.rest = trace->inputs}, false);
}

static secant_code note_problem(void *user, size_t job, const job_report *report,
                                const trace_view *trace, secant_error *error) {
    const survey *self = user;
    look_at_inputs(self, trace);
    self->sizes[runs_at(self->problems, job)] =
        (problem_size){(size_t)report->outcome.n, report->has_bounds, report->resident_bytes};
    const bool left_to_runs =
        report->refusal == SECANT_NO_MEMORY && (!self->here || self->config->memory_limit > 0);
    if (!report->refusal || left_to_runs) {
        return SECANT_OK;
    }
    const config_problem *problem = problem_of(self, job);
    return error_set(error, SECANT_BAD_INPUT, "%s: problems: %s%s%s: %s", self->config->path,
                     problem->name, *problem->params ? " " : "", problem->params,
                     report->outcome.result.message);
}

static const config_method *method_of(const survey *self, size_t job) {
    return config_method_at(self->config, runs_at(self->scripted, job));
}

static job_terms script_terms(void *user, size_t job) {
    return terms_for(user, &method_of(user, job)->recipe);
}

static void load_scripts(void *user, size_t job, job_report *report, trace_recorder *recorder) {
    const survey *self = user;
    const config_method *method = method_of(self, job);
    input_watch *watch = solve_watch(self->config, NULL, &method->recipe, report, recorder);
    secant_error error;
    if (config_try_scripts(self->config, method, &error)) {
        solve_refuse(report, &error);
    } else {
        report->refuses_bounds = !config_takes_bounds(self->config, method);
    }
    watch_close(watch);
}

static secant_code note_scripts(void *user, size_t job, const job_report *report,
                                const trace_view *trace, secant_error *error) {
    const survey *self = user;
    look_at_inputs(self, trace);
    self->refuses_bounds[runs_at(self->scripted, job)] = report->refuses_bounds;
    if (!report->refusal || report->refusal == SECANT_NO_MEMORY) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_BAD_INPUT, "%s: methods: %s: %s", self->config->path,
                     method_of(self, job)->name, report->outcome.result.message);
}

static secant_code check_bounds(const survey *self, const GArray *runs, secant_error *error) {
    const sweep_config *config = self->config;
    g_autoptr(GHashTable) asked = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < runs->len; i++) {
        const planned_run run = plan_run(config, runs_at(runs, i));
        if (self->sizes[run.problem_index].has_bounds &&
            g_hash_table_add(asked, (void *)run.method) &&
            (run.method->recipe.scripted ? self->refuses_bounds[run.method_index]
                                         : !config_takes_bounds(config, run.method))) {
            return error_set(error, SECANT_BAD_INPUT,
                             "%s: methods: %s cannot take bounds, which the problem %s has",
                             config->path, run.method->name, run.problem->name);
        }
    }
    return SECANT_OK;
}

static void list_once(GArray *list, GHashTable *listed, const void *entry, size_t index) {
    if (g_hash_table_add(listed, (void *)entry)) {
        g_array_append_val(list, index);
    }
}

static pool_task loading_task(survey *self, size_t jobs) {
    return (pool_task){.count = self->problems->len,
                       .workers = jobs,
                       .memory_limit = sweep_memory_limit(self->config),
                       .user = self,
                       .terms = problem_terms,
                       .work = load_problem,
                       .finish = note_problem};
}

static secant_code load_all(survey *self, size_t jobs, secant_error *error) {
    const pool_task problems = loading_task(self, jobs);
    pool_task scripts = problems;
    scripts.count = self->scripted->len;
    scripts.terms = script_terms;
    scripts.work = load_scripts;
    scripts.finish = note_scripts;
    return pool_run(&scripts, error) ? error->code : pool_run(&problems, error);
}

static secant_code look_over(const sweep_config *config, const GArray *runs, bool here,
                             problem_size *sizes, size_t jobs, secant_error *error) {
    g_autoptr(GArray) problems = runs_create();
    g_autoptr(GArray) scripted = runs_create();
    g_autoptr(GHashTable) listed = g_hash_table_new(NULL, NULL);
    g_autofree bool *refuses_bounds = g_new0(bool, config->methods->len);
    survey self = {config, problems, scripted, sizes, 0, here, refuses_bounds};
    for (size_t i = 0; i < runs->len; i++) {
        const planned_run run = plan_run(config, runs_at(runs, i));
        const double seconds = config_method_number(run.method, "max_seconds", INFINITY);
        self.seconds = fmax(self.seconds, fmin(seconds, most_seconds));
        list_once(problems, listed, run.problem, run.problem_index);
        if (run.method->recipe.scripted) {
            list_once(scripted, listed, run.method, run.method_index);
        }
    }
    return load_all(&self, jobs, error) ? error->code : check_bounds(&self, runs, error);
}

secant_code sweep_survey(const sweep_config *config, const GArray *runs, size_t *jobs,
                         secant_error *error) {
    g_autofree problem_size *sizes = g_new0(problem_size, config->problems->len);
    if (look_over(config, runs, true, sizes, *jobs, error)) {
        return error->code;
    }
    return room_check(config, runs, sizes, machine_available_bytes(), jobs, error);
}

secant_code sweep_survey_for_tasks(const sweep_config *config, const GArray *runs, double bytes,
                                   const char *setting, secant_error *error) {
    g_autofree problem_size *sizes = g_new0(problem_size, config->problems->len);
    size_t jobs = 1;
    if (look_over(config, runs, false, sizes, jobs, error)) {
        return error->code;
    }
    const secant_code code = room_check(config, runs, sizes, bytes, &jobs, error);
    if (code) {
        error_append(error, " to a task; raise %s", setting);
    }
    return code;
}

static secant_code note_family(void *user, size_t job, const job_report *report,
                               const trace_view *trace, secant_error *error) {
    const survey *self = user;
    config_problem *problem = config_problem_at(self->config, runs_at(self->problems, job));
    char buffer[FAMILY_SIZE];
    const char *family = config_family(problem, report->outcome.family, trace->inputs, buffer);
    problem->family = g_string_chunk_insert_const(self->config->texts, family);
    return note_problem(user, job, report, trace, error);
}

secant_code sweep_learn_families(sweep_config *config, size_t jobs, secant_error *error) {
    g_autoptr(GArray) problems = runs_create();
    for (size_t p = 0; p < config->problems->len; p++) {
        const config_problem *problem = config_problem_at(config, p);
        if (!problem->family_is_given && (problem->recipe.scripted || problem->recipe.foreign)) {
            g_array_append_val(problems, p);
        }
    }
    g_autofree problem_size *sizes = g_new0(problem_size, config->problems->len);
    survey self = {config, problems, NULL, sizes, most_seconds, false, NULL};
    pool_task task = loading_task(&self, jobs);
    task.finish = note_family;
    const secant_code code = pool_run(&task, error);
    signals_release();
    return code ? code : signals_check(error);
}
