#include "analysis/figures/lettering.h"

#include "analysis/text/label.h"

#include <string.h>

/* Of a script, in the size of the type that it is attached to. */
static const double SCRIPT_SIZE = 0.72;
static const double RAISED = 0.38;
static const double LOWERED = -0.2;

typedef struct {
    const char *text;
    bool italic;
    double size, rise; /* in points */
} type_run;

/* Takes the spans from *next to the end of their script. */
static void add_runs(GArray *runs, const GArray *spans, guint *next, double size, double rise) {
    while (*next < spans->len) {
        const text_span span = g_array_index(spans, text_span, (*next)++);
        if (span.kind == SPAN_END) {
            return;
        }
        if (span.text) {
            const type_run run = {span.text, span.kind == SPAN_ITALIC, size, rise};
            g_array_append_val(runs, run);
        } else {
            add_runs(runs, spans, next, size * SCRIPT_SIZE,
                     rise + size * (span.kind == SPAN_SUBSCRIPT ? LOWERED : RAISED));
        }
    }
}

static const GArray *runs_of(const char *label, double size, memory_pool *pool) {
    GArray *runs = pool_list(pool, sizeof(type_run));
    add_runs(runs, label_spans(label, pool), &(guint){0}, size, 0);
    return runs;
}

void lettering_lay_out(PangoLayout *layout, const char *label, double size) {
    memory_pool *pool = pool_new();
    const GArray *runs = runs_of(label, size, pool);
    GString *text = pool_string(pool);
    PangoAttrList *list = pango_attr_list_new();
    for (guint i = 0; i < runs->len; i++) {
        const type_run *run = &g_array_index(runs, type_run, i);
        PangoAttribute *attributes[] = {
            pango_attr_size_new_absolute((int)(run->size * PANGO_SCALE)),
            pango_attr_rise_new((int)(run->rise * PANGO_SCALE)),
            pango_attr_style_new(run->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL)};
        for (size_t k = 0; k < G_N_ELEMENTS(attributes); k++) {
            attributes[k]->start_index = (guint)text->len;
            attributes[k]->end_index = (guint)(text->len + strlen(run->text));
            pango_attr_list_insert(list, attributes[k]);
        }
        g_string_append(text, run->text);
    }
    pango_layout_set_text(layout, text->str, -1);
    pango_layout_set_attributes(layout, list);
    pango_attr_list_unref(list);
    pool_free(pool);
}

/* By `dy`, since not every viewer knows baseline-shift. */
void lettering_append_svg(GString *out, const char *label, double size) {
    if (!label_has_math(label)) {
        append_html(out, label);
        return;
    }
    memory_pool *pool = pool_new();
    const GArray *runs = runs_of(label, size, pool);
    double rise = 0;
    for (guint i = 0; i < runs->len; i++) {
        const type_run *run = &g_array_index(runs, type_run, i);
        g_string_append_printf(out, "<tspan font-size=\"%.3g\" dy=\"%.3g\"%s>", run->size,
                               rise - run->rise, run->italic ? " font-style=\"italic\"" : "");
        append_html(out, run->text);
        g_string_append(out, "</tspan>");
        rise = run->rise;
    }
    pool_free(pool);
}
