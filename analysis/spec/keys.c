#include "analysis/spec/keys.h"

#include <stddef.h>

static const char *const costs[] = {"evaluations",    "iterations", "values",    "gradients",
                                    "products",       "solves",     "jacobians", "seconds",
                                    "solver_seconds", NULL};
static const char *const units[] = {"problem", "family", NULL};
static const char *const figure_kinds[] = {"profile",    "data_profile", "log_ratio", "ratios",
                                           "spread",     "curves",       "more_wild", "accuracy",
                                           "by_setting", "by_transform", "curvature", NULL};
static const char *const table_kinds[] = {
    "totals",       "ratios",   "problems", "spread",    "minima",   "failures",
    "equal_f",      "accuracy", "early",    "refused",   "families", "by_setting",
    "by_transform", "final_f",  "counts",   "curvature", NULL};

/* What to compare, and how. Figures and tables inherit these from the report. */
/* clang-format off */
#define COMPARISON_KEYS \
    {.name = "methods", .type = VALUE_METHODS}, \
    {.name = "skip_methods", .type = VALUE_METHODS}, \
    {.name = "added", .type = VALUE_METHODS}, \
    {.name = "problems", .type = VALUE_PROBLEMS}, \
    {.name = "skip_problems", .type = VALUE_PROBLEMS}, \
    {.name = "transforms", .type = VALUE_TRANSFORMS}, \
    {.name = "skip_transforms", .type = VALUE_TRANSFORMS}, \
    {.name = "replicate", .type = VALUE_WHOLE}, \
    {.name = "baseline", .type = VALUE_METHOD}, \
    {.name = "cost", .type = VALUE_CHOICE, .choices = costs}, \
    {.name = "gtol", .type = VALUE_POSITIVE}, \
    {.name = "tau", .type = VALUE_SHARE}, \
    {.name = "resample", .type = VALUE_CHOICE, .choices = units}, \
    {.name = "seed", .type = VALUE_WHOLE}, \
    {.name = "labels", .type = VALUE_BY_METHOD}, \
    {.name = "math", .type = VALUE_BOOLEAN}, \
    {.name = "title", .type = VALUE_LABEL}, \
    {.name = "caption", .type = VALUE_LABEL}
/* clang-format on */

static const spec_key reference_row_keys[] = {
    {.name = "solved", .type = VALUE_WHOLE},
    {.name = "total", .type = VALUE_POSITIVE},
    {.name = "ratio", .type = VALUE_POSITIVE},
    {.name = "mean", .type = VALUE_POSITIVE},
    {0},
};

static const spec_key reference_keys[] = {
    {.name = "label", .type = VALUE_TEXT},
    {.name = "common", .type = VALUE_WHOLE},
    {.name = "methods", .type = VALUE_BY_METHOD, .inner = reference_row_keys},
    {0},
};

static const spec_key figure_keys[] = {
    COMPARISON_KEYS,
    {.name = "name", .type = VALUE_FILE_NAME},
    {.name = "kind", .type = VALUE_CHOICE, .choices = figure_kinds},
    {.name = "top", .type = VALUE_WHOLE},
    {.name = "column", .type = VALUE_TEXT},
    {.name = "f_star", .type = VALUE_NUMBER},
    {.name = "setting", .type = VALUE_SETTING},
    {.name = "max_factor", .type = VALUE_FACTOR},
    {.name = "x_label", .type = VALUE_LABEL},
    {.name = "y_label", .type = VALUE_LABEL},
    {0},
};

static const spec_key table_keys[] = {
    COMPARISON_KEYS,
    {.name = "name", .type = VALUE_FILE_NAME},
    {.name = "kind", .type = VALUE_CHOICE, .choices = table_kinds},
    {.name = "top", .type = VALUE_WHOLE},
    {.name = "setting", .type = VALUE_SETTING},
    {.name = "print", .type = VALUE_BOOLEAN},
    {.name = "reference", .type = VALUE_TABLE, .inner = reference_keys},
    {0},
};

const spec_key report_keys[] = {
    COMPARISON_KEYS,
    {.name = "figures", .type = VALUE_ITEMS, .inner = figure_keys},
    {.name = "tables", .type = VALUE_ITEMS, .inner = table_keys},
    {0},
};
