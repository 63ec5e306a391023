#include "analysis/figures/palette.h"

#include "analysis/figures/style.h"

enum { NO_COLOUR = STYLE_COUNT };

typedef struct {
    size_t method;
    size_t meetings; /* with other lines, in all figures */
} method_degree;

static int compare_degrees(const void *first, const void *second) {
    const method_degree *a = first;
    const method_degree *b = second;
    return a->meetings != b->meetings ? (a->meetings < b->meetings) - (a->meetings > b->meetings)
                                      : (a->method > b->method) - (a->method < b->method);
}

/* A few methods keep the study's order, and so look the same in its other reports too. */
static const method_degree *order_methods(const result_study *study, const GArray *figures) {
    const size_t count = study->method_count;
    method_degree *order = POOL_ARRAY(study->pool, method_degree, count);
    for (size_t method = 0; method < count; method++) {
        order[method].method = method;
    }
    for (guint i = 0; i < figures->len && count > STYLE_COUNT; i++) {
        const index_list shown = g_array_index(figures, index_list, i);
        for (size_t k = 0; k < shown.count; k++) {
            order[shown.at[k]].meetings += shown.count - 1;
        }
    }
    qsort(order, count, sizeof *order, compare_degrees);
    return order;
}

/* The colour that the method meets least, and among those the least used. */
static size_t choose_colour(const GArray *figures, size_t method, const size_t *colours,
                            const size_t *uses) {
    size_t clashes[STYLE_COUNT + 1] = {0};
    for (guint i = 0; i < figures->len; i++) {
        const index_list shown = g_array_index(figures, index_list, i);
        const bool is_shown = index_position(shown, method) < shown.count;
        for (size_t k = 0; is_shown && k < shown.count; k++) {
            clashes[colours[shown.at[k]]]++;
        }
    }
    size_t best = 0;
    for (size_t colour = 1; colour < STYLE_COUNT; colour++) {
        const bool is_better = clashes[colour] != clashes[best] ? clashes[colour] < clashes[best]
                                                                : uses[colour] < uses[best];
        best = is_better ? colour : best;
    }
    return best;
}

/* Welsh and Powell's greedy colouring: the methods that meet most others choose first. */
void palette_assign(result_study *study, const GArray *figures) {
    const method_degree *order = order_methods(study, figures);
    size_t *colours = POOL_ARRAY(study->pool, size_t, study->method_count);
    size_t uses[STYLE_COUNT] = {0};
    for (size_t method = 0; method < study->method_count; method++) {
        colours[method] = NO_COLOUR;
    }
    for (size_t i = 0; i < study->method_count; i++) {
        const size_t method = order[i].method;
        const size_t colour = colours[method] = choose_colour(figures, method, colours, uses);
        study->methods[method].style = colour + STYLE_COUNT * uses[colour]++;
    }
}
