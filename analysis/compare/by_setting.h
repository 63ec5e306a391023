/* The ratio against one setting, such as m. Methods that differ in it alone form a line, and each
 * is divided by the member of the baseline's line that has the same value. */
#ifndef SECANT_ANALYSIS_BY_SETTING_H
#define SECANT_ANALYSIS_BY_SETTING_H

#include "analysis/compare/comparison.h"

typedef struct {
    double value;
    const contender *method;
    pair_finding found;
} setting_point;

typedef struct {
    const char *label;
    GArray *points; /* of setting_point, by rising value; never empty */
} setting_line;

typedef struct {
    const char *name; /* of the setting, as the config has it */
    GArray *lines;    /* of setting_line */
    const char *title, *caption;
} setting_sweep;

setting_sweep sweep_of_setting(const comparison *compared);

#endif
