/* Gives each method one style for all the figures of a report. */
#ifndef SECANT_ANALYSIS_PALETTE_H
#define SECANT_ANALYSIS_PALETTE_H

#include "analysis/compare/choice.h"

/* Sets each method's `style`. `figures` has an index_list for each figure: the methods that must be
 * told apart in it. With more methods than colours, those that meet get different ones if they can,
 * and in any case different dashes or markers. */
void palette_assign(result_study *study, const GArray *figures);

#endif
