/* The report as one HTML page that needs no other file and no network. */
#ifndef SECANT_ANALYSIS_PAGE_H
#define SECANT_ANALYSIS_PAGE_H

#include "analysis/report/plan.h"

/* `items` holds report_item, each with its files. */
secant_code page_write(const analysis_request *request, const GArray *items, memory_pool *pool,
                       GString *out, secant_error *error);

/* The parts of the page that have files of their own. */

/* Cards that name the leading methods. */
secant_code page_append_headlines(const analysis_request *request, memory_pool *pool, GString *out,
                                  secant_error *error);

/* A <script> element for each trace of `runs` that fits, and returns how many did. Those of up to
 * *whole_rows rows are whole. */
size_t page_append_traces(const GArray *runs, size_t *whole_rows, GString *out);

/* A <script> element with which the page can judge the runs at other accuracies, unless it would be
 * too large. */
void page_append_outcomes(const comparison *whole, const GArray *runs, GString *out);

enum { ALL_DIGITS = 17 };

/* As JSON, with null for what is not finite. */
void page_append_number(GString *out, double value, int digits);

/* The runs and their thinned traces, as JSON in <script> elements, for the page's scripts. */
void page_append_data(const analysis_request *request, const comparison *whole, GString *out);

#endif
