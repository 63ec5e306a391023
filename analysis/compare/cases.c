/* Which runs a comparison sets side by side. */
#include "analysis/compare/parts.h"
#include "analysis/spec/spec.h"

/* Counts, for each problem and start of the study, the compared methods that ran it. */
static const size_t *count_runs(const comparison *compared, size_t *methods) {
    const result_study *study = compared->study;
    bool *counted = POOL_ARRAY(compared->pool, bool, study->method_count);
    for (*methods = 0; *methods < compared->method_count && !compared->methods[*methods].added;) {
        counted[compared->methods[(*methods)++].index] = true;
    }
    size_t *counts =
        POOL_ARRAY(compared->pool, size_t, study->problem_count * study->replicate_count);
    for (size_t i = 0; i < study->run_count; i++) {
        const study_run *run = &study->runs[i];
        counts[run->problem * study->replicate_count + run->start] += counted[run->method];
    }
    return counts;
}

/* The starts from which `least` methods ran some problem. */
static index_list list_starts(const comparison *compared, const size_t *counts, size_t least) {
    const result_study *study = compared->study;
    const double only = spec_number(compared->spec, "replicate", NAN);
    index_list starts = {POOL_ARRAY(compared->pool, size_t, study->replicate_count), 0};
    for (size_t s = 0; s < study->replicate_count; s++) {
        bool run = false;
        for (size_t p = 0; p < compared->problems.count; p++) {
            run |= counts[compared->problems.at[p] * study->replicate_count + s] >= least;
        }
        if (run && (isnan(only) || only == study->replicates[s])) {
            starts.at[starts.count++] = s;
        }
    }
    return starts;
}

static bool was_run(const comparison *compared, const size_t *counts, size_t problem) {
    const size_t starts = compared->study->replicate_count;
    size_t runs = 0;
    for (size_t s = 0; s < starts; s++) {
        runs += counts[problem * starts + s];
    }
    return runs > 0;
}

static void count_omitted_problems(comparison *compared, index_list chosen, const size_t *counts) {
    const result_study *study = compared->study;
    bool *explained = POOL_ARRAY(compared->pool, bool, study->problem_count);
    size_t *versions_run = POOL_ARRAY(compared->pool, size_t, study->problem_count);
    for (size_t p = 0; p < compared->problems.count; p++) {
        explained[compared->problems.at[p]] = true;
    }
    for (size_t p = 0; p < chosen.count; p++) {
        const study_problem *problem = &study->problems[chosen.at[p]];
        if (was_run(compared, counts, chosen.at[p]) && versions_run[problem->first_twin]++ == 1) {
            compared->omitted.twins[problem->difference ? problem->difference : OTHER_CONTENT]++;
        }
    }
    for (size_t p = 0; p < chosen.count; p++) {
        compared->omitted.problems +=
            !explained[chosen.at[p]] && versions_run[study->problems[chosen.at[p]].first_twin] < 2;
    }
}

static void count_omitted_runs(comparison *compared, const size_t *counts) {
    const size_t starts = compared->study->replicate_count;
    for (size_t s = 0; s < starts && !json_object_get(compared->spec, "replicate"); s++) {
        const bool omitted = index_position(compared->starts, s) == compared->starts.count;
        for (size_t p = 0; omitted && p < compared->problems.count; p++) {
            compared->omitted.runs += counts[compared->problems.at[p] * starts + s];
        }
    }
}

/* A run that was never made is no failure, so only cases that every method ran are compared. */
static void list_cases(comparison *compared) {
    const index_list chosen = compared->problems =
        choose_problems(compared->study, compared->spec, compared->pool);
    size_t methods = 0;
    const size_t *counts = count_runs(compared, &methods);
    const index_list starts = list_starts(compared, counts, methods);
    index_list whole = {POOL_ARRAY(compared->pool, size_t, chosen.count), 0};
    for (size_t p = 0; p < chosen.count; p++) {
        bool all = starts.count > 0;
        for (size_t s = 0; s < starts.count; s++) {
            all &=
                counts[chosen.at[p] * compared->study->replicate_count + starts.at[s]] == methods;
        }
        if (all) {
            whole.at[whole.count++] = chosen.at[p];
        }
    }
    compared->has_gaps = whole.count == 0;
    compared->starts = compared->has_gaps ? list_starts(compared, counts, 1) : starts;
    compared->problems = compared->has_gaps ? chosen : whole;
    compared->cases = compared->problems.count * compared->starts.count;
    count_omitted_problems(compared, chosen, counts);
    count_omitted_runs(compared, counts);
}

/* For each index below `total`, one more than its position in the list, or 0. */
static const size_t *positions_in(index_list list, size_t total, memory_pool *pool) {
    size_t *positions = POOL_ARRAY(pool, size_t, total);
    for (size_t i = 0; i < list.count; i++) {
        positions[list.at[i]] = i + 1;
    }
    return positions;
}

static void find_runs(comparison *compared) {
    const result_study *study = compared->study;
    memory_pool *pool = compared->pool;
    study_run ***by_method = POOL_ARRAY(pool, study_run **, study->method_count);
    for (size_t m = 0; m <= compared->method_count; m++) {
        contender *method =
            m < compared->method_count ? &compared->methods[m] : &compared->baseline;
        if (!by_method[method->index]) {
            by_method[method->index] = POOL_ARRAY(pool, study_run *, compared->cases);
        }
        method->runs = by_method[method->index];
    }
    const size_t *problems = positions_in(compared->problems, study->problem_count, pool);
    const size_t *starts = positions_in(compared->starts, study->replicate_count, pool);
    for (size_t i = 0; i < study->run_count; i++) {
        study_run *run = &study->runs[i];
        const size_t p = problems[run->problem];
        const size_t s = starts[run->start];
        if (by_method[run->method] && p && s) {
            by_method[run->method][(p - 1) * compared->starts.count + s - 1] = run;
        }
    }
}

void comparison_list_cases(comparison *compared) {
    list_cases(compared);
    compared->families = POOL_ARRAY(compared->pool, size_t, compared->problems.count);
    for (size_t p = 0; p < compared->problems.count; p++) {
        compared->families[p] = comparison_problem(compared, p)->family_index;
    }
    find_runs(compared);
}
