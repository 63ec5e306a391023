#include "analysis/analysis.h"

#include "analysis/report/plan.h"
#include "analysis/report/report.h"
#include "analysis/tables/formats.h"
#include "analysis/terminal.h"

#include <stdio.h>

static secant_code print_tables(const analysis_request *request, memory_pool *pool,
                                secant_error *error) {
    const GArray *items = plan_declared_tables(request, pool, error);
    if (!items) {
        return SECANT_BAD_INPUT;
    }
    size_t printed = 0;
    for (size_t i = 0; i < items->len; i++) {
        const report_item *item = &g_array_index(items, report_item, i);
        if (item->printed) {
            fputs(printed++ ? "\n\n" : "", stdout);
            table_print(item->table);
        }
    }
    return printed ? SECANT_OK : terminal_summary(request, error);
}

secant_code analysis_finish_sweep(const char *directory, secant_error *error) {
    analysis_request request;
    memory_pool *pool = pool_new();
    secant_code code = request_open(&directory, 1, NULL, true, &request, error);
    if (code == SECANT_OK) {
        code = print_tables(&request, pool, error);
    }
    if (code == SECANT_OK && request.declared) {
        putchar('\n');
        fflush(stdout);
        code = report_write(&request, directory, error);
    }
    pool_free(pool);
    request_close(&request);
    return code;
}
