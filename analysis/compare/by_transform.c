#include "analysis/compare/by_transform.h"

#include "analysis/compare/words.h"

static GArray *list_pairs(const comparison *compared) {
    const GArray *transforms = list_transforms(compared->study, compared->problems, compared->pool);
    GArray *pairs = pool_list(compared->pool, sizeof(method_pair));
    for (guint i = 0; i < transforms->len; i++) {
        const comparison *part = comparison_under(compared, g_array_index(transforms, char *, i));
        for (size_t m = 0; part && part->cases > 0 && m < part->method_count; m++) {
            g_array_append_val(
                pairs, ((method_pair){part, &part->methods[m], .baseline = &part->baseline}));
        }
    }
    return pairs;
}

transform_split split_by_transform(const comparison *compared, cost_replacer replace) {
    memory_pool *pool = compared->pool;
    const GArray *list = list_pairs(compared);
    method_pair *all = (method_pair *)(void *)list->data;
    if (replace) {
        replace(all, list->len);
    }
    const size_t tests = test_pairs(all, list->len);
    transform_split split = {.pairs = POOL_ARRAY(pool, method_pair, list->len)};
    bool too_few = false;
    for (size_t first = 0; first < list->len; first += all[first].within->method_count) {
        const comparison *part = all[first].within;
        for (size_t m = 0; m < compared->method_count; m++) {
            const method_pair *pair =
                all + first + (comparison_find(part, &compared->methods[m]) - part->methods);
            split.pairs[split.count++] = *pair;
            too_few |= pair->found.verdict == HAS_TOO_FEW;
        }
    }
    split.title =
        pool_printf(pool, "Ratio of %s to %s%s, by transform", comparison_cost_words(compared),
                    compared->baseline.label, comparison_at_words(compared));
    split.verdict_words = verdict_words(tests, too_few, pool);
    return split;
}
