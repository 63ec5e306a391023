#include "analysis/report/page.h"

#include "analysis/spec/spec.h"
#include "analysis/tables/formats.h"
#include "analysis/tables/kinds.h"
#include "support/baked.h"

#include <string.h>

/* The files of assets/, which the build puts into the program. */
extern const baked_file baked_assets[];

/* A table with more columns than this takes the page's whole width. */
enum { NARROW_COLUMNS = 5 };

/* A larger file is only in the folder beside the page. */
enum { MOST_LINKED_BYTES = 1 << 19 };

typedef struct {
    const analysis_request *request;
    const GArray *items;
    memory_pool *pool;
    GString *out;
} page_writer;

static const char *title_of(const analysis_request *request, memory_pool *pool) {
    const result_study *study = request->study;
    GString *names = pool_string(pool);
    for (size_t i = 0; i < study->source_count; i++) {
        const result_source *source = &study->sources[i];
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               spec_text(source->attributes, "name", source->path));
    }
    return spec_label(request->report, "title", names->str, pool);
}

static void append_element(const page_writer *page, const char *open, const char *text,
                           const char *close) {
    g_string_append(page->out, open);
    label_append_html(page->out, pool_printable(page->pool, text));
    g_string_append(page->out, close);
}

/* Each link holds its file, so that it works wherever the page is sent. */
static void append_links(const page_writer *page, const report_item *item) {
    g_string_append(page->out, "<span class=files>");
    for (size_t i = 0; i < MOST_ITEM_FILES && item->files[i].content; i++) {
        const item_file *file = &item->files[i];
        if (file->content->len <= MOST_LINKED_BYTES) {
            g_autofree char *content =
                g_base64_encode((const guchar *)file->content->str, file->content->len);
            g_string_append_printf(
                page->out, "<a download=\"%s.%s\" href=\"data:%s;base64,%s\">%s</a>", item->name,
                file->extension, file->media_type, content, file->format);
        }
    }
    g_string_append(page->out, "</span>");
}

static void append_table(const page_writer *page, const data_table *table) {
    if (table_rows(table) == 0 && table->if_empty) {
        append_element(page, "<p class=note>", table->if_empty, "</p>");
        return;
    }
    g_string_append(page->out, "<div class=scroll>");
    table_as_html(table, page->out);
    append_element(page, "</div><figcaption>", table->caption ? table->caption : "",
                   "</figcaption>");
}

static void append_item(const page_writer *page, const report_item *item) {
    const bool wide =
        item->table && item->section != SECTION_SUMMARY &&
        (item->section == SECTION_DETAILS || item->table->columns->len > NARROW_COLUMNS);
    g_string_append_printf(page->out, "<figure class=\"card%s\" id=\"%s-%s\"><header>",
                           wide ? " wide" : "", item->table ? "table" : "figure", item->name);
    append_element(page, "<h3>", item->table ? item->table->title : item->figure.title, "</h3>");
    append_links(page, item);
    g_string_append(page->out, "</header>\n");
    if (item->table) {
        append_table(page, item->table);
    } else {
        g_string_append(page->out, strstr(item->figure.svg->str, "<svg"));
        append_element(page, "<figcaption>", item->figure.caption, "</figcaption>");
    }
    g_string_append(page->out, "</figure>\n");
}

static void append_items(const page_writer *page, report_section section) {
    for (size_t i = 0; i < page->items->len; i++) {
        const report_item *item = &g_array_index(page->items, report_item, i);
        if (item->section == section) {
            append_item(page, item);
        }
    }
}

static void append_provenance(const page_writer *page) {
    const result_study *study = page->request->study;
    g_string_append(page->out, "<details class=\"card wide\"><summary>Methods' settings</summary>");
    append_table(page, table_of_settings(study, page->pool));
    g_string_append(page->out, "</details>\n");
    for (size_t i = 0; i < study->source_count; i++) {
        const result_source *source = &study->sources[i];
        append_element(page, "<figure class=\"card wide\"><h3>", source->path, "</h3>");
        append_table(page, table_of_provenance(source, page->pool));
        g_string_append(page->out, "<details><summary>Config</summary><pre>");
        append_html(page->out, spec_text(source->attributes, "config", ""));
        g_string_append(page->out, "</pre></details></figure>\n");
    }
}

static const char *script_text(memory_pool *pool) {
    GString *text = pool_string(pool);
    for (const baked_file *file = baked_assets; file->name; file++) {
        g_string_append(text, g_str_has_suffix(file->name, ".js") ? file->text : "");
    }
    return g_string_append(text, "startView();\n")->str;
}

/* The page's policy lets no script run but the one with this hash. */
static const char *script_hash(memory_pool *pool) {
    guint8 digest[32];
    gsize size = sizeof digest;
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, (const guchar *)script_text(pool), -1);
    g_checksum_get_digest(checksum, digest, &size);
    g_checksum_free(checksum);
    return pool_adopt(pool, g_base64_encode(digest, size));
}

static void append_subtitle(const page_writer *page, const comparison *whole) {
    const size_t runs = request_runs(page->request, "", page->pool)->len;
    const char *counts =
        pool_printf(page->pool, "%s run%s of %zu method%s.",
                    number_for_readers(page->pool, (double)runs, CELL_COUNT), runs == 1 ? "" : "s",
                    whole->method_count, whole->method_count == 1 ? "" : "s");
    append_element(page, "", spec_label(page->request->report, "caption", "", page->pool), " ");
    append_element(page, "", comparison_caption(whole, counts), "");
}

static void fill_slot(const page_writer *page, const char *slot, const comparison *whole) {
    static const char *const sections[] = {"summary", "declared", "profiles", "details"};
    for (report_section section = 0; section < G_N_ELEMENTS(sections); section++) {
        if (strcmp(slot, sections[section]) == 0) {
            append_items(page, section);
        }
    }
    if (strcmp(slot, "title") == 0) {
        append_element(page, "", title_of(page->request, page->pool), "");
    } else if (strcmp(slot, "name") == 0) {
        append_html(page->out, label_plain(title_of(page->request, page->pool), page->pool));
    } else if (strcmp(slot, "subtitle") == 0) {
        append_subtitle(page, whole);
    } else if (strcmp(slot, "provenance") == 0) {
        append_provenance(page);
    } else if (strcmp(slot, "data") == 0) {
        page_append_data(page->request, whole, page->out);
    } else if (strcmp(slot, "style") == 0) {
        g_string_append(page->out, baked_text(baked_assets, "report.css"));
    } else if (strcmp(slot, "script") == 0) {
        g_string_append(page->out, script_text(page->pool));
    } else if (strcmp(slot, "hash") == 0) {
        g_string_append(page->out, script_hash(page->pool));
    }
}

secant_code page_write(const analysis_request *request, const GArray *items, memory_pool *pool,
                       GString *out, secant_error *error) {
    comparison *whole = request_compare(request, NULL, pool, error);
    if (!whole) {
        return SECANT_BAD_INPUT;
    }
    comparison_keep_best(whole, 0);
    const page_writer page = {request, items, pool, out};
    /* In the template, every second stretch between dollar signs names a slot. */
    char **parts = g_strsplit(baked_text(baked_assets, "report.html"), "$", -1);
    secant_code code = SECANT_OK;
    for (size_t i = 0; parts[i] && code == SECANT_OK; i++) {
        if (i % 2 == 0) {
            g_string_append(out, parts[i]);
        } else if (strcmp(parts[i], "headlines") == 0) {
            code = page_append_headlines(request, pool, out, error);
        } else {
            fill_slot(&page, parts[i], whole);
        }
    }
    g_strfreev(parts);
    return code;
}
