#include "analysis/compare/curvature.h"

#include "analysis/compare/measures.h"
#include "analysis/compare/words.h"
#include "analysis/results/descent.h"

const run_curvature *curvature_at(const comparison *compared, const contender *method, size_t c) {
    const run_descent *descent =
        method->runs[c] ? study_descent(compared->study, method->runs[c], NULL) : NULL;
    return descent ? descent->curvature : NULL;
}

static bool method_is_diagnosed(const comparison *compared, const contender *method) {
    for (size_t c = 0; c < compared->cases; c++) {
        if (curvature_at(compared, method, c)) {
            return true;
        }
    }
    return false;
}

bool comparison_is_diagnosed(const comparison *compared) {
    for (size_t m = 0; m < compared->method_count; m++) {
        if (method_is_diagnosed(compared, &compared->methods[m])) {
            return true;
        }
    }
    return false;
}

const char *comparison_keep_diagnosed(comparison *compared) {
    if (!comparison_is_diagnosed(compared)) {
        return "";
    }
    GString *names = pool_string(compared->pool);
    size_t kept = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        if (method_is_diagnosed(compared, &compared->methods[m])) {
            compared->methods[kept++] = compared->methods[m];
        } else {
            words_append_name(names, m - kept, compared->methods[m].label);
        }
    }
    compared->method_count = kept;
    return names->len
               ? pool_printf(compared->pool, " Left out, with no diagnosed run: %s.", names->str)
               : "";
}

static void add_counts(const run_curvature *run, method_curvature *sums) {
    sums->runs++;
    sums->differenced += run->is_differenced;
    sums->iterations += run->iterations;
    sums->rows += run->rows;
    sums->incomplete += run->incomplete;
    for (subspace on = 0; on < SUBSPACES; on++) {
        sums->nonpositive[on] += run->nonpositive[on];
    }
}

method_curvature curvature_of_method(const comparison *compared, const contender *method) {
    method_curvature found = {0};
    const size_t cases = compared->cases;
    double *ratios = POOL_ARRAY(compared->pool, double, SUBSPACES *cases);
    double *factors = POOL_ARRAY(compared->pool, double, SUBSPACES *cases);
    double *errors = POOL_ARRAY(compared->pool, double, cases);
    for (size_t c = 0; c < cases; c++) {
        const run_curvature *run = curvature_at(compared, method, c);
        errors[c] = run ? run->model_error : NAN;
        for (subspace on = 0; on < SUBSPACES; on++) {
            ratios[on * cases + c] = run ? run->ratio[on] : NAN;
            factors[on * cases + c] = run ? run->factor[on] : NAN;
        }
        if (run) {
            add_counts(run, &found);
        }
    }
    for (subspace on = 0; on < SUBSPACES; on++) {
        found.ratio[on] = comparison_typical(compared, ratios + on * cases);
        found.factor[on] = comparison_typical(compared, factors + on * cases);
    }
    found.model_error = comparison_typical(compared, errors);
    return found;
}
