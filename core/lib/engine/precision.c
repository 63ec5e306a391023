/* Rounding s to single precision gives it a part along the stiffest direction, which adds about
 * ε·λ_max·‖s‖ to y. Unless that is far below ‖y‖, it spoils ζ, and a run can take many times as
 * long. So a run starts in double precision, narrows its pairs once the memory has been safe for m
 * + 1 steps, and widens them as soon as it is not. */
#include "engine/precision.h"

#include "engine/columns.h"
#include "engine/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

/* The largest yᵀy/sᵀy stands for λ_max. A square that is from an earlier D is near enough. */
static bool single_is_safe(const pair_store *store) {
    double stiffest = 0;
    double softest = INFINITY;
    for (size_t age = 0; age < store->count; age++) {
        const size_t y = store->count + age;
        const double yy = store_product(store, y, y);
        stiffest = larger_of(stiffest, yy / store_product(store, age, y));
        softest = smaller_of(softest, yy / store_product(store, age, age));
    }
    return isfinite(softest) && stiffest <= SINGLE_CONDITION * sqrt(softest);
}

/* The floats take the first half of a vector's room. */
static void narrow(pair_store *store, size_t vector, double unit) {
    char *bytes = (char *)store_vector(store, vector);
    const double inverse = 1 / unit;
    for (size_t first = 0; first < store->plan.length; first += KERNEL_TILE) {
        double wide[KERNEL_TILE];
        float entries[KERNEL_TILE];
        memcpy(wide, bytes + first * sizeof *wide, sizeof wide);
        for (size_t i = 0; i < KERNEL_TILE; i++) {
            entries[i] = (float)(wide[i] * inverse);
        }
        memcpy(bytes + first * sizeof *entries, entries, sizeof entries);
    }
    store->units[vector] = unit;
}

static void widen(pair_store *store, size_t vector) {
    char *bytes = (char *)store_vector(store, vector);
    const double unit = store->units[vector];
    for (size_t end = store->plan.length; end > 0; end -= KERNEL_TILE) {
        double wide[KERNEL_TILE];
        float entries[KERNEL_TILE];
        memcpy(entries, bytes + (end - KERNEL_TILE) * sizeof *entries, sizeof entries);
        for (size_t i = 0; i < KERNEL_TILE; i++) {
            wide[i] = unit * entries[i];
        }
        memcpy(bytes + (end - KERNEL_TILE) * sizeof *wide, wide, sizeof wide);
    }
    store->units[vector] = 1;
}

/* The spare pair changes too, since a combination that was put off may need it. */
void precision_set(pair_store *store, bool single) {
    const bool changes = store->single != single;
    store->single = single;
    for (size_t vector = 0; changes && vector < 2 * store->slots; vector++) {
        if (single) {
            const double square = store_gram_row(store, vector)[vector];
            narrow(store, vector, column_unit_for(store, sqrt(square)));
        } else {
            widen(store, vector);
        }
    }
}

void precision_review(pair_store *store) {
    lean_store *lean = &store->lean;
    if (lean->may_be_single) {
        lean->safe_steps = single_is_safe(store) ? lean->safe_steps + 1 : 0;
        precision_set(store, lean->safe_steps >= store->slots);
    }
}

/* The units are saved, since in others, other entries could underflow. */
void precision_carry(pair_store *store, tape *on) {
    TAPE_MOVE(on, store->lean.safe_steps);
    store->single = store->lean.safe_steps >= store->slots;
    for (size_t c = 0; store->single && c < 2 * store->count; c++) {
        double unit = *store_unit(store, c);
        TAPE_MOVE(on, unit);
        if (on->carrier.restoring) {
            narrow(store, store->column_vectors[c], unit);
        }
    }
}
