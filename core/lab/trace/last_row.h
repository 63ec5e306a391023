/* What the last row of a trace says of its run, which may have been cut short. */
#ifndef SECANT_TRACE_LAST_ROW_H
#define SECANT_TRACE_LAST_ROW_H

#include "trace/recorder.h"

/* Each sets the result's counts, f and gnorm, and returns true_f or NaN. A trace with no rows
 * leaves the result alone. */
double last_row_of_trace(const trace_view *trace, secant_result *result);
double last_row_observed(const secant_iteration *row, secant_result *result);

#endif
