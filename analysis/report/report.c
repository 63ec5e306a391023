#include "analysis/report/report.h"

#include "analysis/report/page.h"
#include "analysis/tables/formats.h"
#include "support/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *folder;
    memory_pool *pool;
    secant_error *error;
} report_output;

/* By rename, so that a reader never meets half a file. It can be made again, so it is not synced.
 */
static bool write_file(const report_output *output, const char *path, const GString *content) {
    const char *parent = pool_adopt(output->pool, g_path_get_dirname(path));
    if (g_mkdir_with_parents(parent, 0777) != 0) {
        error_set(output->error, SECANT_FAILED, "%s: cannot make the folder: %s", parent,
                  strerror(errno));
        return false;
    }
    GError *cause = NULL;
    if (!g_file_set_contents_full(
            path, content->str, (gssize)content->len,
            G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0666, &cause)) {
        error_set(output->error, SECANT_FAILED, "%s: cannot write it: %s", path, cause->message);
        g_error_free(cause);
        return false;
    }
    return true;
}

static const GString *table_text(const data_table *table, table_writer write) {
    GString *content = pool_string(table->pool);
    write(table, content);
    return content;
}

static void make_files(report_item *item) {
    const data_table *table = item->table;
    if (table) {
        item->files[0] = (item_file){"csv", "CSV", "text/csv", table_text(table, table_as_csv)};
        item->files[1] =
            (item_file){"md", "Markdown", "text/markdown", table_text(table, table_as_markdown)};
        item->files[2] =
            (item_file){"tex", "LaTeX", "application/x-tex", table_text(table, table_as_latex)};
    } else {
        item->files[0] = (item_file){"svg", "SVG", "image/svg+xml", item->figure.svg};
        item->files[1] = (item_file){"pdf", "PDF", "application/pdf", item->figure.pdf};
    }
}

static bool write_item(const report_output *output, const report_item *item) {
    for (size_t i = 0; i < MOST_ITEM_FILES && item->files[i].content; i++) {
        const char *path =
            pool_printf(output->pool, "%s/%s/%s.%s", output->folder,
                        item->table ? "tables" : "figures", item->name, item->files[i].extension);
        if (!write_file(output, path, item->files[i].content)) {
            return false;
        }
    }
    return true;
}

static bool write_all(const analysis_request *request, const report_output *output) {
    const GArray *items = plan_make(request, output->pool, output->error);
    for (size_t i = 0; items && i < items->len; i++) {
        make_files(&g_array_index(items, report_item, i));
    }
    GString *page = pool_string(output->pool);
    if (!items || page_write(request, items, output->pool, page, output->error) != SECANT_OK) {
        return false;
    }
    for (size_t i = 0; i < items->len; i++) {
        if (!write_item(output, &g_array_index(items, report_item, i))) {
            return false;
        }
    }
    const char *path =
        pool_adopt(output->pool, g_build_filename(output->folder, "report.html", NULL));
    return write_file(output, path, page) && printf("%s\n", path) != 0;
}

secant_code report_write(const analysis_request *request, const char *folder, secant_error *error) {
    secant_error failure = {SECANT_OK, ""};
    const report_output output = {folder, pool_new(), &failure};
    if (!write_all(request, &output) && error) {
        *error = failure;
    }
    pool_free(output.pool);
    return failure.code;
}
