/* The view that each plugin gets. One that declares `lean` reads plain arrays, so it gets those
 * products that secant/plugin.h promises it. The rest is NaN, so that reading more fails openly. */
#include "history/private.h"

#include <math.h>

/* The blanks move only when the count changes. */
static void make_blank(pairs_view *view) {
    const size_t k = view->owner->count;
    if (view->blank_count != k) {
        for (size_t i = 0; i < k * (3 * k + 2); i++) {
            view->numbers[i] = NAN;
        }
        view->blank_count = k;
        view->laid_out = 0;
    }
}

static void fill_in(pairs_view *view, secant_block block, size_t i, size_t j) {
    const size_t k = view->owner->count;
    view->numbers[(block * k + i) * k + j] = view_entry(view, block, i, j);
}

static void fill_in_for_rule(pairs_view *view) {
    const size_t k = view->owner->count;
    const size_t newest = k < 2 ? k : 2;
    for (size_t i = 0; i < newest * newest; i++) {
        for (secant_block block = SECANT_SS; block <= SECANT_YY; block++) {
            fill_in(view, block, i / newest, i % newest);
        }
    }
    for (size_t i = newest; i < k; i++) {
        fill_in(view, SECANT_SY, i, i);
    }
}

static void fill_in_for_loops(pairs_view *view, size_t squares) {
    const size_t k = view->owner->count;
    view_block(view, SECANT_SY_LOWER);
    for (size_t i = 0; i < squares && i < k; i++) {
        fill_in(view, SECANT_YY, i, i);
    }
    if (squares > 0 && k > 0) {
        fill_in(view, SECANT_SS, 0, 0);
    }
}

__attribute__((noinline)) static const secant_pairs *show_promised(pairs_view *view,
                                                                   size_t squares) {
    make_blank(view);
    view_block(view, SECANT_SG);
    if (view->weighted) {
        fill_in_for_loops(view, squares);
    } else {
        fill_in_for_rule(view);
    }
    return view_arrays(view);
}

const secant_pairs *history_show(history *self, const secant_context *reader, size_t squares) {
    pairs_view *view = &self->views[reader->plugin->kind != SECANT_PAIRS];
    /* A run that lays all products out anyway reads them fastest from there. */
    if (self->covers == COVER_ALL && (!reader->plugin->on_demand || self->least == COVER_ALL)) {
        return view_all(view);
    }
    assert(reader->plugin->on_demand || reader->lean);
    view->on_demand.count = self->count;
    return reader->plugin->on_demand ? &view->on_demand : show_promised(view, squares);
}
