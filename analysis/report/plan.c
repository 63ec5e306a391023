#include "analysis/report/plan.h"

#include "analysis/compare/counts.h"
#include "analysis/compare/curvature.h"
#include "analysis/compare/equal_f.h"
#include "analysis/figures/palette.h"
#include "analysis/spec/spec.h"
#include "analysis/tables/kinds.h"
#include "support/error.h"
#include "support/names.h"

/* From WITH_TRACES on they need rivals too. Without traces their items are left out, and a headline
 * says why. */
typedef enum {
    ALWAYS,
    WITH_RIVALS,
    WITH_REPLICATES,
    WITH_COUNTS,
    WITH_VALUES,
    WITH_PRODUCTS,
    WITH_JACOBIANS,
    WITH_DIAGNOSIS,
    WITH_TRACES,
    WITH_NOISE,
    WITH_TRANSFORMS
} item_need;

static const struct {
    report_section section;
    bool is_figure;
    item_need need;
    const char *name, *kind, *cost;
} standard_items[] = {
    {SECTION_SUMMARY, false, ALWAYS, "summary", "ratios", NULL},
    {SECTION_SUMMARY, true, WITH_RIVALS, "ratios", "ratios", NULL},
    {SECTION_SUMMARY, false, WITH_TRACES, "equal-f", "equal_f", NULL},
    {SECTION_SUMMARY, true, WITH_TRACES, "accuracy", "accuracy", NULL},
    {SECTION_SUMMARY, false, WITH_TRANSFORMS, "by-transform", "by_transform", NULL},
    {SECTION_SUMMARY, true, WITH_TRANSFORMS, "by-transform", "by_transform", NULL},
    {SECTION_SUMMARY, false, WITH_DIAGNOSIS, "curvature", "curvature", NULL},
    {SECTION_SUMMARY, true, WITH_DIAGNOSIS, "curvature", "curvature", NULL},
    {SECTION_SUMMARY, false, WITH_REPLICATES, "spread", "spread", NULL},
    {SECTION_SUMMARY, true, WITH_REPLICATES, "spread", "spread", NULL},
    {SECTION_SUMMARY, false, WITH_NOISE, "final-f", "final_f", NULL},
    {SECTION_SUMMARY, false, WITH_COUNTS, "counts", "counts", NULL},
    {SECTION_PROFILES, true, ALWAYS, "profile-evaluations", "profile", "evaluations"},
    {SECTION_PROFILES, true, WITH_VALUES, "profile-values", "profile", "values"},
    {SECTION_PROFILES, true, WITH_VALUES, "profile-gradients", "profile", "gradients"},
    {SECTION_PROFILES, true, WITH_PRODUCTS, "profile-products", "profile", "products"},
    {SECTION_PROFILES, true, WITH_JACOBIANS, "profile-jacobians", "profile", "jacobians"},
    {SECTION_PROFILES, true, ALWAYS, "profile-iterations", "profile", "iterations"},
    {SECTION_PROFILES, true, ALWAYS, "profile-seconds", "profile", "seconds"},
    {SECTION_PROFILES, true, ALWAYS, "data-profile", "data_profile", NULL},
    {SECTION_PROFILES, true, WITH_TRACES, "more-wild", "more_wild", "evaluations"},
    {SECTION_PROFILES, true, WITH_RIVALS, "log-ratio", "log_ratio", NULL},
    {SECTION_DETAILS, false, ALWAYS, "failures", "failures", NULL},
    {SECTION_DETAILS, false, WITH_TRACES, "early", "early", NULL},
    {SECTION_DETAILS, false, ALWAYS, "minima", "minima", NULL},
    {SECTION_DETAILS, false, ALWAYS, "refused", "refused", NULL},
    {SECTION_DETAILS, false, WITH_TRACES, "accuracy", "accuracy", NULL},
    {SECTION_DETAILS, false, ALWAYS, "problems", "problems", NULL},
    {SECTION_DETAILS, false, ALWAYS, "totals", "totals", NULL},
};

typedef struct {
    const analysis_request *request;
    memory_pool *pool;
    GArray *items;
    secant_error *error;
} planner;

static bool is_met(item_need need, const comparison *compared) {
    const bool has_rivals = compared->method_count > 1;
    switch (need) {
    case ALWAYS:
        return true;
    case WITH_REPLICATES:
        return compared->starts.count > 1;
    case WITH_COUNTS:
        return comparison_further_counts(compared) != 0;
    case WITH_VALUES:
        return cost_is_in(comparison_further_counts(compared), COST_VALUES);
    case WITH_PRODUCTS:
        return comparison_took(compared, COST_PRODUCTS);
    case WITH_JACOBIANS:
        return comparison_took(compared, COST_JACOBIANS);
    case WITH_DIAGNOSIS:
        return comparison_is_diagnosed(compared);
    case WITH_NOISE:
        return has_rivals && comparison_noisy_problems(compared) > 0;
    case WITH_TRANSFORMS:
        return has_rivals && comparison_transforms(compared) > 1;
    default:
        return has_rivals;
    }
}

static bool add_item(const planner *plan, json_t *spec, report_section section, bool is_figure,
                     item_need need) {
    report_item item = {
        .name = spec_text(spec, "name", ""),
        .section = section,
        .printed = !json_is_false(json_object_get(spec, "print")),
    };
    if (is_figure && !json_object_get(spec, "kind")) {
        json_object_set_new(spec, "kind", json_string("profile"));
    }
    comparison *compared =
        request_compare(plan->request, spec, plan->pool, need >= WITH_TRACES ? NULL : plan->error);
    if (compared ? compared->cases == 0 || !is_met(need, compared) : need >= WITH_TRACES) {
        return true;
    }
    if (!compared) {
        error_prefix(plan->error, "%s '%s': ", is_figure ? "figure" : "table", item.name);
        return false;
    }
    item.compared = compared;
    item.table = is_figure ? NULL : table_of(compared);
    g_array_append_val(plan->items, item);
    return true;
}

static json_t *declared(const planner *plan, bool figures) {
    return json_object_get(plan->request->report, figures ? "figures" : "tables");
}

static bool add_declared(const planner *plan, bool figures) {
    size_t index = 0;
    json_t *spec = NULL;
    json_array_foreach(declared(plan, figures), index, spec) {
        if (!add_item(plan, spec, SECTION_DECLARED, figures, ALWAYS)) {
            return false;
        }
    }
    return true;
}

/* A declared item takes the place of the standard one of its name. */
static bool is_replaced(const planner *plan, const char *name, bool is_figure) {
    size_t index = 0;
    json_t *spec = NULL;
    json_array_foreach(declared(plan, is_figure), index, spec) {
        if (name_equal(name, spec_text(spec, "name", ""))) {
            return true;
        }
    }
    return false;
}

/* A method's colour depends on whom it meets in any figure, so all are known before one is drawn.
 */
static bool draw_figures(const planner *plan) {
    GArray *meetings = pool_list(plan->pool, sizeof(index_list));
    for (guint i = 0; i < plan->items->len; i++) {
        const report_item *item = &g_array_index(plan->items, report_item, i);
        if (!item->table) {
            const index_list shown = figure_choose(item->compared);
            g_array_append_val(meetings, shown);
        }
    }
    palette_assign(plan->request->study, meetings);
    for (guint i = 0; i < plan->items->len; i++) {
        report_item *item = &g_array_index(plan->items, report_item, i);
        if (!item->table && figure_of(item->compared, &item->figure, plan->error) != SECANT_OK) {
            error_prefix(plan->error, "figure '%s': ", item->name);
            return false;
        }
    }
    return true;
}

GArray *plan_make(const analysis_request *request, memory_pool *pool, secant_error *error) {
    const planner plan = {request, pool, pool_list(pool, sizeof(report_item)), error};
    /* The declared figures come first, and so get the first choice of styles. */
    if (!add_declared(&plan, false) || !add_declared(&plan, true)) {
        return NULL;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(standard_items); i++) {
        json_t *spec =
            pool_json(pool, json_pack("{ss ss ss*}", "name", standard_items[i].name, "kind",
                                      standard_items[i].kind, "cost", standard_items[i].cost));
        if (standard_items[i].need == WITH_TRANSFORMS) {
            request_heed_noise(request, spec);
        }
        if (!is_replaced(&plan, standard_items[i].name, standard_items[i].is_figure) &&
            !add_item(&plan, spec, standard_items[i].section, standard_items[i].is_figure,
                      standard_items[i].need)) {
            return NULL;
        }
    }
    return draw_figures(&plan) ? plan.items : NULL;
}

GArray *plan_declared_tables(const analysis_request *request, memory_pool *pool,
                             secant_error *error) {
    const planner plan = {request, pool, pool_list(pool, sizeof(report_item)), error};
    return add_declared(&plan, false) ? plan.items : NULL;
}
