/* The table `pairs`. A call should cost little beside an iteration, so the table is refilled, and
 * where products come on demand, only those that the function reads are computed. It may still keep
 * what it finds in there: each pair has a table of its own, for as long as its numbers stay. */
#ifndef SECANT_SCRIPT_PAIRS_TABLE_H
#define SECANT_SCRIPT_PAIRS_TABLE_H

#include "script/instance.h"

enum { PAIR_FIELDS = 7, PAIRS_PARTS = 8, MOST_SHOWN = SECANT_MAX_MEMORY + 1 };

/* The tables within `pairs` are of these sorts: a pair; a row of one of the three matrices; and a
 * whole secant_block. */
enum { LENT_PAIR, LENT_ROW, LENT_BLOCK = LENT_ROW + 3, LENT_SORTS };

typedef struct pairs_instance pairs_instance;

/* What one of those tables stands for. */
typedef struct {
    pairs_instance *state;
    uint16_t sort, index; /* the second is an age, or a block */
} lent_table;

/* The state of a plugin that is given `pairs`. */
struct pairs_instance {
    script_instance instance;
    const secant_pairs *pairs; /* during a call */
    const double *weights;
    bool is_listed; /* the table has its numbered entries */
    bool made[PAIRS_PARTS];

    /* The plain tables of pairs, in a ring, and the numbers that each was made with. */
    int ring;              /* in Lua's registry */
    size_t length, newest; /* of the ring, and pair 0's place in it */
    double rows[MOST_SHOWN][PAIR_FIELDS];
    const void *keys[PAIR_FIELDS]; /* Lua's strings for a pair's fields */

    lent_table lent[LENT_SORTS][MOST_SHOWN];
    unsigned lazy_sorts; /* a bit for each of which this call has lent a lazy table */
};

bool pairs_table_create(secant_context *context);

/* Pushes the table, as an argument. `weights` is NULL if the products include them. */
void pairs_table_push(secant_context *context, const secant_pairs *pairs, const double *weights);

/* instance_finish, after which every table that the function can still reach is a plain one. */
bool pairs_table_finish(secant_context *context, int results);

#endif
