#include "analysis/figures/style.h"

/* The colours are Okabe and Ito's, for colour-blind readers, with a dark wine for their yellow. */
static const line_style styles[STYLE_COUNT] = {
    {0x0072b2, 0, {0}, 1.8, {0, 0, false}},
    {0xd55e00, 2, {6, 2.5}, 1.5, {4, 0.5, false}},
    {0x009e73, 4, {6, 2, 1.5, 2}, 1.5, {3, 0, false}},
    {0xe69f00, 2, {3, 2}, 1.5, {4, 0, false}},
    {0xcc79a7, 0, {0}, 1.5, {3, 0.5, true}},
    {0x56b4e9, 2, {10, 2.5}, 1.5, {0, 0, true}},
    {0x661100, 4, {3, 2, 1, 2}, 1.3, {4, 0.5, true}},
    {GREY, 2, {5, 5}, 1.3, {3, 0, true}},
};

line_style style_of_series(size_t index, bool is_added) {
    const size_t round = index / STYLE_COUNT;
    line_style style = is_added ? (line_style){.dash_count = 2, .dashes = {1.2, 2}, .width = 1.5}
                                : styles[(index + round) % STYLE_COUNT];
    style.colour = styles[index % STYLE_COUNT].colour;
    style.marker = styles[(index + 3 * round + round / STYLE_COUNT) % STYLE_COUNT].marker;
    return style;
}
