#include "analysis/tables/kinds.h"

#include "analysis/spec/spec.h"

#include <string.h>

static const struct {
    const char *name;
    void (*fill)(comparison *compared, data_table *table);
} kinds[] = {
    {"ratios", fill_ratios},
    {"totals", fill_totals},
    {"spread", fill_spread},
    {"problems", fill_problems},
    {"minima", fill_minima},
    {"failures", fill_failures},
    {"refused", fill_refused},
    {"equal_f", fill_equal_f},
    {"accuracy", fill_accuracy},
    {"early", fill_early},
    {"families", fill_families},
    {"by_setting", fill_by_setting},
    {"by_transform", fill_by_transform},
    {"final_f", fill_final_f},
    {"counts", fill_counts},
    {"curvature", fill_curvature},
};

const char *table_kind_name(size_t index) {
    return index < G_N_ELEMENTS(kinds) ? kinds[index].name : NULL;
}

data_table *table_of(comparison *compared) {
    memory_pool *pool = compared->pool;
    data_table *table = table_new(pool);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (strcmp(kinds[i].name, spec_text(compared->spec, "kind", "ratios")) == 0) {
            kinds[i].fill(compared, table);
        }
    }
    table->title = spec_label(compared->spec, "title", table->title, pool);
    table->caption = comparison_caption(compared, table->caption);
    return table;
}
