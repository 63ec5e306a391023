/* What the rest of the program needs from the analysis, which reads only results.h5. */
#ifndef SECANT_ANALYSIS_H
#define SECANT_ANALYSIS_H

#include "analysis/stats/ratio.h"

#include <secant/types.h>

/* What a report calls the transform of a problem that has none. */
#define NO_TRANSFORM "none"

/* The names that a sweep's `report` table may use. */
typedef struct {
    const char *const *methods;
    size_t method_count;
    const char *const *problems; /* names and families; NULL leaves them unchecked */
    size_t problem_count;
    const char *const *settings;   /* the keys that some method has; ends with NULL, or is NULL */
    const char *const *transforms; /* as /runs has them; NULL leaves them unchecked */
    size_t transform_count;
} analysis_names;

/* Checks a config's `report` table, given as JSON, before the sweep runs. The message starts with
 * the key at fault, such as "report.figures[2].kind". */
secant_code analysis_check_report(const char *json, const analysis_names *names,
                                  secant_error *error);

/* Reads DIRECTORY/results.h5 and prints the tables that its config declared, or else a summary.
 * If the config has a `report` table, writes the report and prints its path last. */
secant_code analysis_finish_sweep(const char *directory, secant_error *error);

#endif
