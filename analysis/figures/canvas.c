#include "analysis/figures/canvas.h"

#include "analysis/figures/lettering.h"
#include "analysis/text/label.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <pango/pangocairo.h>
#include <string.h>

enum { SVG, PDF, FORMATS };

static const double MARKER_RADIUS = 2.8;
static const double TINT_OPACITY = 0.16;
static const double BASELINE_DROP = 0.35; /* from the middle of lower-case text, in font sizes */

struct figure_canvas {
    memory_pool *pool;
    PangoLayout *layout;
    cairo_t *pens[FORMATS];
    GString *files[FORMATS];
    /* Cairo turns text into outlines in SVG. Written apart, it can be searched and edited. */
    GString *svg_text;
};

figure_canvas *canvas_new(memory_pool *pool) {
    figure_canvas *canvas = POOL_ARRAY(pool, figure_canvas, 1);
    canvas->pool = pool;
    canvas->svg_text = pool_string(pool);
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    pango_context_set_round_glyph_positions(context, false);
    cairo_font_options_destroy(options);
    canvas->layout = pango_layout_new(context);
    pango_layout_set_single_paragraph_mode(canvas->layout, true);
    g_object_unref(context);
    PangoFontDescription *font = pango_font_description_from_string("DejaVu Sans");
    pango_layout_set_font_description(canvas->layout, font);
    pango_font_description_free(font);
    return canvas;
}

static cairo_status_t collect(void *file, const unsigned char *bytes, unsigned int count) {
    g_string_append_len(file, (const char *)bytes, count);
    return CAIRO_STATUS_SUCCESS;
}

void canvas_begin(figure_canvas *canvas, double width, double height) {
    for (int format = 0; format < FORMATS; format++) {
        GString *file = canvas->files[format] = pool_string(canvas->pool);
        cairo_surface_t *surface = (format == SVG ? cairo_svg_surface_create_for_stream
                                                  : cairo_pdf_surface_create_for_stream)(
            collect, file, ceil(width), ceil(height));
        canvas->pens[format] = cairo_create(surface);
        cairo_set_line_join(canvas->pens[format], CAIRO_LINE_JOIN_ROUND);
        cairo_surface_destroy(surface);
    }
    canvas_box(canvas, (point){0, 0}, (point){ceil(width), ceil(height)}, WHITE, WHITE);
}

static void complete_svg(const figure_canvas *canvas, const char *title) {
    GString *file = canvas->files[SVG];
    const char *end = g_strrstr(file->str, "</svg>");
    g_string_truncate(file, end ? (size_t)(end - file->str) : 0);
    g_string_append(file, "<title>");
    append_html(file, title);
    g_string_append_printf(file,
                           "</title>\n<g font-family=\"DejaVu Sans, Verdana, sans-serif\" "
                           "fill=\"#%06x\">\n%s</g>\n</svg>\n",
                           INK, canvas->svg_text->str);
}

const char *canvas_finish(figure_canvas *canvas, const char *title, GString **svg, GString **pdf) {
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    cairo_pdf_surface_set_metadata(cairo_get_target(canvas->pens[PDF]), CAIRO_PDF_METADATA_TITLE,
                                   title);
    for (int format = 0; format < FORMATS; format++) {
        cairo_t *pen = canvas->pens[format];
        cairo_surface_finish(cairo_get_target(pen));
        status = status ? status : cairo_status(pen);
        status = status ? status : cairo_surface_status(cairo_get_target(pen));
        cairo_destroy(pen);
    }
    g_object_unref(canvas->layout);
    complete_svg(canvas, title);
    *svg = canvas->files[SVG];
    *pdf = canvas->files[PDF];
    return status ? cairo_status_to_string(status) : NULL;
}

static void set_tint(cairo_t *pen, rgb colour, double opacity) {
    cairo_set_source_rgba(pen, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                          (colour & 255) / 255.0, opacity);
}

static void set_colour(cairo_t *pen, rgb colour) { set_tint(pen, colour, 1); }

static void trace_path(cairo_t *pen, const point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        cairo_line_to(pen, points[i].x, points[i].y);
    }
}

void canvas_tint(figure_canvas *canvas, const point *points, size_t count, rgb colour) {
    for (int format = 0; format < FORMATS; format++) {
        trace_path(canvas->pens[format], points, count);
        set_tint(canvas->pens[format], colour, TINT_OPACITY);
        cairo_fill(canvas->pens[format]);
    }
}

void canvas_line(figure_canvas *canvas, const point *points, size_t count,
                 const line_style *style) {
    for (int format = 0; format < FORMATS; format++) {
        cairo_t *pen = canvas->pens[format];
        trace_path(pen, points, count);
        set_colour(pen, style->colour);
        cairo_set_line_width(pen, style->width);
        cairo_set_dash(pen, style->dashes, style->dash_count, 0);
        cairo_stroke(pen);
        cairo_set_dash(pen, NULL, 0, 0);
    }
}

void canvas_segment(figure_canvas *canvas, point from, point to, rgb colour, double width) {
    canvas_line(canvas, (point[]){from, to}, 2, &(line_style){.colour = colour, .width = width});
}

static void fill_and_edge(cairo_t *pen, rgb fill, rgb edge) {
    cairo_close_path(pen);
    set_colour(pen, fill);
    if (edge != fill) {
        cairo_fill_preserve(pen);
        set_colour(pen, edge);
        cairo_set_line_width(pen, 0.9);
        cairo_stroke(pen);
    } else {
        cairo_fill(pen);
    }
}

void canvas_box(figure_canvas *canvas, point corner, point opposite, rgb fill, rgb edge) {
    for (int format = 0; format < FORMATS; format++) {
        cairo_rectangle(canvas->pens[format], corner.x, corner.y, opposite.x - corner.x,
                        opposite.y - corner.y);
        fill_and_edge(canvas->pens[format], fill, edge);
    }
}

void canvas_marker(figure_canvas *canvas, point at, marker_shape shape, rgb colour) {
    const double radius = MARKER_RADIUS * (shape.corners ? 1.25 : 1);
    for (int format = 0; format < FORMATS; format++) {
        cairo_t *pen = canvas->pens[format];
        if (shape.corners == 0) {
            cairo_arc(pen, at.x, at.y, radius, 0, 2 * G_PI);
        }
        for (int i = 0; i < shape.corners; i++) {
            const double angle = 2 * G_PI * (i + shape.turn) / shape.corners;
            cairo_line_to(pen, at.x + radius * sin(angle), at.y - radius * cos(angle));
        }
        fill_and_edge(pen, shape.hollow ? WHITE : colour, colour);
    }
}

static int size_of(text_style style) { return style.small ? SMALL_FONT_SIZE : FONT_SIZE; }

double canvas_text_width(figure_canvas *canvas, const char *text, text_style style) {
    lettering_lay_out(canvas->layout, text, size_of(style));
    int width = 0;
    pango_layout_get_size(canvas->layout, &width, NULL);
    return (double)width / PANGO_SCALE;
}

void canvas_text(figure_canvas *canvas, point at, const char *text, text_style style) {
    static const char *const anchors[] = {"start", "middle", "end"};
    const double width = canvas_text_width(canvas, text, style);
    const double drop = BASELINE_DROP * size_of(style);
    cairo_t *pen = canvas->pens[PDF];
    cairo_save(pen);
    cairo_translate(pen, at.x, at.y);
    cairo_rotate(pen, style.upward ? -G_PI / 2 : 0);
    cairo_move_to(pen, -width * (int)style.align / 2, drop);
    set_colour(pen, INK);
    pango_cairo_show_layout_line(pen, pango_layout_get_line_readonly(canvas->layout, 0));
    cairo_new_path(pen);
    cairo_restore(pen);
    g_string_append_printf(canvas->svg_text,
                           "<text transform=\"translate(%.2f %.2f)%s\" y=\"%.2f\" font-size=\"%d\" "
                           "text-anchor=\"%s\">",
                           at.x, at.y, style.upward ? " rotate(-90)" : "", drop, size_of(style),
                           anchors[style.align]);
    lettering_append_svg(canvas->svg_text, text, size_of(style));
    g_string_append(canvas->svg_text, "</text>\n");
}

const char *canvas_fit(figure_canvas *canvas, const char *text, text_style style, double width) {
    const char *fitted = pool_printable(canvas->pool, text);
    text = label_plain(fitted, canvas->pool); /* a formula cannot be cut */
    const long length = g_utf8_strlen(text, -1);
    for (long half = MIN(length / 2, 100);
         half > 0 && canvas_text_width(canvas, fitted, style) > width; half--) {
        fitted =
            pool_printf(canvas->pool, "%.*s…%s", (int)(g_utf8_offset_to_pointer(text, half) - text),
                        text, g_utf8_offset_to_pointer(text, length - half));
    }
    return fitted;
}
