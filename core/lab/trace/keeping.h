/* The iterations that a run is to keep, as text: "10,50" lists two, "every=5" is each fifth, and
 * "1,2,every=5" is both. Rows ascend, and empty text is none. */
#ifndef SECANT_TRACE_KEEPING_H
#define SECANT_TRACE_KEEPING_H

#include <glib.h>
#include <secant/types.h>

/* The rows that `every` can stand for in one run. */
enum { KEEPING_MOST_ROWS = 1000000 };

typedef struct {
    GArray *listed; /* of int64_t */
    int64_t every;  /* or 0 */
} keeping;

/* NULL is none. Call keeping_clear afterwards. */
keeping keeping_parse(const char *text);
void keeping_clear(keeping *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(keeping, keeping_clear)

/* Sorts the list, and gives the text. The caller frees it. */
char *keeping_format(keeping *self);

bool keeping_has(const keeping *self, int64_t row);

/* Whether a run that kept the first has all of the second. */
bool keeping_covers(const char *kept, const char *wanted);

/* Those among the `count` rows after row `done`, ascending, as int64_t. */
GArray *keeping_rows(const char *text, int64_t done, double count);

#endif
