#include "sweep/plan.h"

planned_run plan_run(const sweep_config *config, size_t index) {
    planned_run run = {
        .problem_index = index / config->replicates / config->methods->len,
        .method_index = index / config->replicates % config->methods->len,
        .replicate = index % config->replicates,
    };
    run.problem = config_problem_at(config, run.problem_index);
    run.method = config_method_at(config, run.method_index);
    run.seed = run.replicate ? digest_word(config->seed, run.replicate) : config->seed;
    run.id = identity_run(run.problem->digest, run.method->digest, run.seed);
    if (run.replicate) {
        run.id = digest_bytes(run.id, &config->perturbation, sizeof config->perturbation);
    }
    if (config->memory_limit > 0 || config->idle_limit > 0) {
        const double limits[] = {config->memory_limit, config->idle_limit};
        run.id = digest_bytes(run.id, limits, sizeof limits);
    }
    return run;
}

typedef struct {
    digest problem, id;
    size_t index;
} card;

static int compare_words(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

static int compare_cards(const void *first, const void *second) {
    const card *a = first;
    const card *b = second;
    int order = compare_words(a->problem, b->problem);
    order = order ? order : compare_words(a->id, b->id);
    return order ? order : compare_words(a->index, b->index);
}

GArray *plan_deck(const sweep_config *config) {
    const size_t count = plan_count(config);
    g_autofree card *cards = g_new(card, count + 1);
    for (size_t i = 0; i < count; i++) {
        const planned_run run = plan_run(config, i);
        cards[i] = (card){run.problem->digest, run.id, i};
    }
    qsort(cards, count, sizeof *cards, compare_cards);
    GArray *deck = runs_create();
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || cards[i].id != cards[i - 1].id) {
            g_array_append_val(deck, cards[i].index);
        }
    }
    return deck;
}

static int compare_indices(const void *a, const void *b) {
    return compare_words(*(const size_t *)a, *(const size_t *)b);
}

GArray *plan_share(const sweep_config *config, size_t shard, size_t shards) {
    g_autoptr(GArray) deck = plan_deck(config);
    GArray *share = runs_create();
    for (size_t k = shard; k < deck->len; k += shards) {
        g_array_append_val(share, g_array_index(deck, size_t, k));
    }
    g_array_sort(share, compare_indices);
    return share;
}

char *plan_describe(const planned_run *run) {
    g_autofree char *problem = config_problem_label(run->problem);
    GString *text = g_string_new(problem);
    g_string_append_printf(text, ", %s", run->method->name);
    if (run->replicate) {
        g_string_append_printf(text, ", replicate %zu", run->replicate);
    }
    return g_string_free(text, false);
}
