/* What the engine does for a plugin of kind `scaling`. */
#include "engine/engine.h"

#include <math.h>

typedef struct {
    secant_scaling view; /* first, so that a pointer to it is a pointer to this */
    engine_state *engine;
} scaling_call;

static void refuse_metric(const engine_state *engine) {
    const float *metric = engine->store.metric;
    size_t i = 0;
    while (i + 1 < engine->store.n && metric[i] >= METRIC_LEAST && metric[i] <= METRIC_MOST) {
        i++;
    }
    secant_context *plugin = engine->run->plugins[SECANT_SCALING];
    plugin_host.fail(plugin,
                     "scaling '%s': entry %zu of the diagonal, counting from 1, is %g; each must "
                     "be from %g to %g",
                     context_name(plugin), i + 1, metric[i], METRIC_LEAST, METRIC_MOST);
}

static double rewrite(secant_scaling *view, secant_piece piece, void *user) {
    engine_state *engine = ((scaling_call *)view)->engine;
    pair_store *store = &engine->store;
    const double before = store_product(store, 0, 0);
    double sum = 0;
    if (!(store->lean.is_on && store->count > 0 ? engine_first_loop(engine, piece, user, &sum)
                                                : store_rewrite_metric(store, piece, user, &sum))) {
        refuse_metric(engine);
    } else if (store->count > 0) {
        engine->run->view.radius *= sqrt(store_product(store, 0, 0) / before);
    }
    return sum;
}

static bool given(secant_scaling *view, double *d) {
    return run_diagonal(((scaling_call *)view)->engine->run, view->x, d);
}

static void show_pair(secant_scaling *view, const pair_store *store) {
    if (!store->single) {
        view->s = store->columns[0];
        view->y = store->columns[store->count];
        return;
    }
    view->single_s = (const float *)store->columns[0];
    view->single_y = (const float *)store->columns[store->count];
    view->s_unit = *store_unit(store, 0);
    view->y_unit = *store_unit(store, store->count);
}

void engine_rescale(engine_state *engine, bool stored) {
    secant_context *plugin = engine->run->plugins[SECANT_SCALING];
    const pair_store *store = &engine->store;
    if (!plugin) {
        return;
    }
    scaling_call call = {{.size = sizeof call.view,
                          .x = store->x,
                          .g = store->g,
                          .ss = stored ? store_product(store, 0, 0) : NAN,
                          .yy = stored ? store_product(store, store->count, store->count) : NAN,
                          .sy = engine->products.sy,
                          .abs_sy = engine->products.absolute_sy,
                          .rewrite = rewrite,
                          .given = plugin->plugin->needs_diagonal ? given : NULL,
                          .free_count = (int64_t)(store->whole_n - store->box.held_count)},
                         engine};
    if (stored) {
        show_pair(&call.view, store);
    }
    plugin->plugin->scaling(plugin, &call.view);
}
