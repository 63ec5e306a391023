#include "matrices.h"

#include <stdlib.h>

sparse sparse_with_room(size_t n, size_t entries) {
    sparse m = {.starts = calloc(n + 1, sizeof(int64_t)),
                .indices = calloc(entries + 1, sizeof(int64_t)),
                .values = calloc(entries + 1, sizeof(double))};
    m.view = (secant_matrix){n, n, m.values, m.starts, m.indices};
    return m;
}

void sparse_free(sparse *m) {
    free(m->starts);
    free(m->indices);
    free(m->values);
}

sparse grid_laplacian(size_t nx, size_t ny, size_t nz, bool is_held) {
    const size_t n = nx * ny * nz, sizes[] = {nx, ny, nz}, strides[] = {1, nx, nx * ny};
    sparse m = sparse_with_room(n, 7 * n);
    int64_t k = 0;
    for (size_t i = 0; i < n; i++) {
        double diagonal = 0;
        for (size_t side = 0; side < 6; side++) {
            const size_t size = sizes[side / 2], stride = strides[side / 2];
            const bool is_inside = i / stride % size != (side % 2 ? size - 1 : 0);
            diagonal += is_inside || (is_held && size > 1);
            if (is_inside) {
                m.indices[k] = (int64_t)(side % 2 ? i + stride : i - stride);
                m.values[k++] = -1;
            }
        }
        m.indices[k] = (int64_t)i;
        m.values[k++] = diagonal;
        m.starts[i + 1] = k;
    }
    return m;
}

void sparse_multiply(const sparse *m, const double *v, double *out) {
    for (size_t i = 0; i < m->view.rows; i++) {
        out[i] = 0;
        for (int64_t k = m->starts[i]; k < m->starts[i + 1]; k++) {
            out[i] += m->values[k] * v[m->indices[k]];
        }
    }
}
