/* Each rung runs the candidates that are left on twice as many problems, and keeps the better half.
 * Every choice follows from finished runs, so a race that is started again takes the same course.
 */
#include "analysis/stats/target.h"
#include "tune/parts.h"

#include <math.h>

/* A failure costs this many times the dearest success from the same start. */
static const double failure_factor = 4;

typedef struct {
    const tuning *tune;
    sweep_folder *folder;
    size_t jobs;
    redo_policy redo;
    GHashTable *requested; /* ids */
} race;

/* The first `count` of a list. */
typedef struct {
    const GArray *list;
    size_t count;
} problem_set;

static size_t starts_in(const race *self, problem_set problems) {
    return problems.count * self->tune->config->replicates;
}

static void request(const race *self, problem_set problems, size_t method, GArray *runs) {
    const sweep_config *config = self->tune->config;
    for (size_t p = 0; p < problems.count; p++) {
        for (size_t r = 0; r < config->replicates; r++) {
            const size_t index = plan_index(config, runs_at(problems.list, p), method, r);
            const digest id = plan_run(config, index).id;
            if (g_hash_table_add(self->requested, g_memdup2(&id, sizeof id)) &&
                sweep_needs(self->folder, id, self->redo)) {
                g_array_append_val(runs, index);
            }
        }
    }
}

static secant_code read_costs(const race *self, problem_set problems, const GArray *methods,
                              run_cost *costs, secant_error *error) {
    const sweep_config *config = self->tune->config;
    planned_run *rivals = g_new(planned_run, methods->len);
    secant_code code = SECANT_OK;
    for (size_t p = 0; p < problems.count; p++) {
        for (size_t r = 0; !code && r < config->replicates; r++, costs += methods->len) {
            for (size_t m = 0; m < methods->len; m++) {
                rivals[m] = plan_run(
                    config, plan_index(config, runs_at(problems.list, p), runs_at(methods, m), r));
            }
            code = costs_read(self->tune, self->folder->store, rivals, methods->len, costs, error);
        }
    }
    g_free(rivals);
    return code;
}

/* Makes the runs of `methods` and of the baseline, and gives a row for each start: the cost of each
 * method, then the baseline's. The caller frees them. Returns NULL on failure. */
static run_cost *measure(const race *self, problem_set problems, const GArray *methods,
                         secant_error *error) {
    g_autoptr(GArray) columns = g_array_copy((GArray *)methods);
    g_array_append_val(columns, self->tune->baseline);
    g_autoptr(GArray) runs = runs_create();
    for (size_t m = 0; m < columns->len; m++) {
        request(self, problems, runs_at(columns, m), runs);
    }
    run_cost *costs = g_new0(run_cost, starts_in(self, problems) * columns->len + 1);
    if (sweep_make(self->tune->config, self->folder, runs, self->jobs, error) ||
        read_costs(self, problems, columns, costs, error)) {
        g_free(costs);
        return NULL;
    }
    return costs;
}

static int compare_scores(const void *first, const void *second, void *scores) {
    const size_t a = *(const size_t *)first;
    const size_t b = *(const size_t *)second;
    const double *score = scores;
    return score[a] == score[b] ? (a > b) - (a < b) : (score[a] > score[b]) - (score[a] < score[b]);
}

/* Best first, by the geometric mean of their costs. A start that nobody solved is left out. */
static void rank(const race *self, GArray *field, const run_cost *costs, size_t starts) {
    g_autofree double *scores = g_new0(double, self->tune->config->methods->len);
    for (size_t i = 0; i < starts; i++) {
        const run_cost *row = costs + i * (field->len + 1);
        double dearest = 0;
        for (size_t m = 0; m <= field->len; m++) {
            dearest = isfinite(row[m].cost) ? fmax(dearest, row[m].cost) : dearest;
        }
        for (size_t m = 0; dearest > 0 && m < field->len; m++) {
            scores[runs_at(field, m)] += log(fmin(row[m].cost, failure_factor * dearest));
        }
    }
    g_array_sort_with_data(field, compare_scores, scores);
}

static secant_code climb(const race *self, GArray *field, secant_error *error) {
    const tuning *tune = self->tune;
    for (size_t rung = 0; rung < tune->rungs; rung++) {
        g_array_set_size(field, (guint)tune_rung_candidates(tune->candidates->len, rung));
        const problem_set problems = {tune->training,
                                      tune_rung_problems(tune->training->len, rung, tune->rungs)};
        fprintf(stderr, "Rung %zu of %zu: %u candidates on %zu problems\n", rung + 1, tune->rungs,
                field->len, problems.count);
        run_cost *costs = measure(self, problems, field, error);
        if (!costs) {
            return error->code;
        }
        rank(self, field, costs, starts_in(self, problems));
        g_free(costs);
    }
    g_array_set_size(field, 1);
    return SECANT_OK;
}

static double charged(const run_cost *run, const run_cost *other) {
    return isfinite(run->cost) ? run->cost : failure_charge(run->limit, run->spent, other->spent);
}

static secant_code judge(const race *self, const GArray *winner, const GArray *list,
                         tune_score *score, secant_error *error) {
    const problem_set problems = {list, list->len};
    run_cost *pairs = measure(self, problems, winner, error);
    if (!pairs) {
        return error->code;
    }
    g_autofree size_t *families = g_new(size_t, list->len);
    for (size_t p = 0; p < list->len; p++) {
        families[p] = self->tune->families[runs_at(list, p)];
    }
    const size_t starts = starts_in(self, problems);
    g_autofree double *costs = g_new(double, 2 * starts);
    const ratio_input input = {.costs = costs,
                               .baseline = costs + starts,
                               .problems = list->len,
                               .starts = self->tune->config->replicates,
                               .groups = families};
    *score = (tune_score){0};
    for (size_t i = 0; i < starts; i++) {
        costs[i] = pairs[2 * i].cost;
        costs[starts + i] = pairs[2 * i + 1].cost;
        score->solved += isfinite(input.costs[i]) != 0;
        score->baseline_solved += isfinite(input.baseline[i]) != 0;
    }
    score->estimate = ratio_of(&input);
    for (size_t i = 0; i < starts; i++) {
        costs[i] = charged(&pairs[2 * i], &pairs[2 * i + 1]);
        costs[starts + i] = charged(&pairs[2 * i + 1], &pairs[2 * i]);
    }
    score->charged = ratio_of(&input).mean;
    g_free(pairs);
    return SECANT_OK;
}

secant_code tune_race(const tuning *self, sweep_folder *folder, size_t jobs, redo_policy redo,
                      tune_verdict *verdict, secant_error *error) {
    g_autoptr(GHashTable) requested =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    g_autoptr(GArray) field = g_array_copy(self->candidates);
    const race state = {self, folder, jobs, redo, requested};
    if (climb(&state, field, error)) {
        return error->code;
    }
    fprintf(stderr, "Test: the winner on %u problems that it has not seen\n", self->test->len);
    if (judge(&state, field, self->training, &verdict->training, error) ||
        judge(&state, field, self->test, &verdict->test, error)) {
        return error->code;
    }
    verdict->winner = runs_at(field, 0);
    verdict->runs = g_hash_table_size(requested);
    return SECANT_OK;
}
