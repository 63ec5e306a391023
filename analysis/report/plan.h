/* The figures and tables of a report: those that its config declared, and the standard ones. */
#ifndef SECANT_ANALYSIS_PLAN_H
#define SECANT_ANALYSIS_PLAN_H

#include "analysis/figures/figure.h"
#include "analysis/request.h"
#include "analysis/tables/table.h"

typedef enum {
    SECTION_SUMMARY,
    SECTION_DECLARED,
    SECTION_PROFILES,
    SECTION_DETAILS,
} report_section;

typedef struct {
    const char *extension, *format, *media_type;
    const GString *content;
} item_file;

enum { MOST_ITEM_FILES = 3 };

typedef struct {
    const char *name; /* of its files */
    report_section section;
    data_table *table; /* NULL for a figure */
    comparison *compared;
    drawn_figure figure;
    item_file
        files[MOST_ITEM_FILES]; /* once the report has made them; then those with no content */
    bool printed;               /* at the end of a sweep */
} report_item;

/* Makes every item that has something to show, as an array of report_item. NULL on failure. */
GArray *plan_make(const analysis_request *request, memory_pool *pool, secant_error *error);

/* The same for the declared tables alone. */
GArray *plan_declared_tables(const analysis_request *request, memory_pool *pool,
                             secant_error *error);

#endif
