/* The cache of products in a saved state: V's lower triangle by rows, and which entries are
 * current. Stale ones are kept too, since the space takes them as estimates. */
#include "history/private.h"

static void write_products(const history *self, named_fields *fields, bool values) {
    named_begin(fields, values ? "products" : "products.current");
    for (size_t c = 0; c <= 2 * self->count; c++) {
        for (size_t other = 0; other <= c; other++) {
            double value = gram_last(&self->gram, self->columns[c], self->columns[other]);
            uint8_t current = is_current(self, c, other);
            tape_move(fields->on, values ? (void *)&value : &current, values ? sizeof value : 1);
        }
    }
    named_end(fields);
}

/* Returns whether all are current. */
static bool read_products(history *self, named_fields *fields) {
    tape values = named_content(fields, "products");
    tape marks = named_content(fields, "products.current");
    bool all = true;
    for (size_t c = 0; c <= 2 * self->count; c++) {
        for (size_t other = 0; other <= c; other++) {
            double value = 0;
            uint8_t current = 0;
            TAPE_MOVE(&values, value);
            TAPE_MOVE(&marks, current);
            (current ? gram_set : gram_set_stale)(&self->gram, self->columns[c],
                                                  self->columns[other], value);
            all &= current != 0;
        }
    }
    return all;
}

void history_carry_products(history *self, named_fields *fields) {
    if (!named_is_reading(fields)) {
        write_products(self, fields, true);
        write_products(self, fields, false);
    } else if (!read_products(self, fields) && self->covers == COVER_ALL) {
        history_measure_all(self);
    }
}
