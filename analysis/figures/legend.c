#include "analysis/figures/legend.h"

#include <math.h>

enum { SAMPLE_WIDTH = 28, LEGEND_GAP = 14, LEGEND_ROW = 14 };

legend_layout legend_lay_out(figure_canvas *canvas, legend_entry *entries, size_t count) {
    const double room = FIGURE_WIDTH - MARGIN;
    const double sample = SAMPLE_WIDTH + 5 + LEGEND_GAP;
    legend_layout legend = {entries, count, .column_width = sample};
    for (size_t i = 0; i < count; i++) {
        entries[i].label = canvas_fit(canvas, entries[i].label, (text_style){0}, room - sample);
        const double width = canvas_text_width(canvas, entries[i].label, (text_style){0});
        legend.column_width = fmax(legend.column_width, width + sample);
    }
    const size_t most = (size_t)fmax(1, room / legend.column_width);
    const size_t rows = MAX((count + most - 1) / most, 1);
    legend.columns = MAX((count + rows - 1) / rows, 1);
    legend.height = (double)rows * LEGEND_ROW + 4;
    return legend;
}

void legend_draw(figure_canvas *canvas, const legend_layout *legend, double top) {
    const double width = (double)legend->columns * legend->column_width - LEGEND_GAP;
    const double left = fmin(PLOT_LEFT + (FIGURE_WIDTH - MARGIN - PLOT_LEFT - width) / 2,
                             FIGURE_WIDTH - MARGIN - width);
    for (size_t i = 0; i < legend->count; i++) {
        const line_style *style = &legend->entries[i].style;
        const size_t row = i / legend->columns;
        const point at = {left + (double)(i % legend->columns) * legend->column_width,
                          top + ((double)row + 0.5) * LEGEND_ROW};
        if (style->width > 0) {
            canvas_line(canvas, (point[]){at, {at.x + SAMPLE_WIDTH, at.y}}, 2, style);
        }
        canvas_marker(canvas, (point){at.x + SAMPLE_WIDTH / 2.0, at.y}, style->marker,
                      style->colour);
        canvas_text(canvas, (point){at.x + SAMPLE_WIDTH + 5, at.y}, legend->entries[i].label,
                    (text_style){0});
    }
}
