/* A matrix times a packed panel, a tile of registers at a time, after Goto and van de Geijn's
 * Anatomy of High-Performance Matrix Multiplication (2008). */
#include "linalg/lanes.h"

/* A tile is as wide as the panel, and has eight sums. */
enum { VECTORS = PANEL / LANES, TILE_ROWS = 8 / VECTORS };

static void multiply_tile(const panel_product *job, size_t row) {
    const double *left = job->left + row * job->left_stride;
    lanes sums[TILE_ROWS][VECTORS] = {0};
    for (size_t l = job->is_upper ? row / QUAD * QUAD : 0; l < job->inner; l++) {
        const double *right = job->panel + l * PANEL;
        for (size_t i = 0; i < TILE_ROWS; i++) {
            for (size_t v = 0; v < VECTORS; v++) {
                sums[i][v] += left[i * job->left_stride + l] * LANES_AT(right + v * LANES);
            }
        }
    }
    double *product = job->product + row * job->product_stride;
    const size_t stride = job->product_stride;
    for (size_t i = 0; i < TILE_ROWS; i++) {
        for (size_t v = 0; v < VECTORS; v++) {
            LANES_AT(product + i * stride + v * LANES) = sums[i][v];
        }
    }
}

void IN_SET(multiply)(const panel_product *job) {
    for (size_t row = 0; row < job->rows; row += TILE_ROWS) {
        multiply_tile(job, row);
    }
}
