/* NumPy's .npy: a magic string, a version, the length of a header in Python, and the entries. */
#include "single/point_formats.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

static const char magic[] = "\x93NUMPY";
enum { MAGIC_SIZE = sizeof magic - 1, LENGTH_AT = MAGIC_SIZE + 2, ALIGNMENT = 64 };

typedef struct {
    bool big_endian;
    char kind;          /* f, i or u */
    size_t size, start; /* of an entry; of the first */
    size_t rows;        /* of a matrix that is stored by columns; otherwise 1 */
    double count;
} npy_layout;

bool npy_has_magic(const char *bytes, size_t size) {
    return size >= MAGIC_SIZE && memcmp(bytes, magic, MAGIC_SIZE) == 0;
}

static uint64_t read_word(const char *bytes, size_t size, bool big_endian) {
    uint64_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word = word << 8 | (unsigned char)bytes[big_endian ? i : size - 1 - i];
    }
    return word;
}

static double read_entry(const npy_layout *layout, const char *bytes) {
    const uint64_t word = read_word(bytes, layout->size, layout->big_endian);
    const unsigned unused = 64 - 8 * (unsigned)layout->size;
    if (layout->kind != 'f') {
        return layout->kind == 'u' ? (double)word : (double)((int64_t)(word << unused) >> unused);
    }
    const union {
        uint64_t word;
        double value;
    } wide = {word};
    const union {
        uint32_t word;
        float value;
    } narrow = {(uint32_t)word};
    return unused ? narrow.value : wide.value;
}

/* False for more than two dimensions that are stored by columns. */
static bool read_shape(const char *shape, bool by_columns, npy_layout *layout) {
    g_auto(GStrv) sizes = g_strsplit(shape, ",", -1);
    layout->count = 1;
    for (GStrv size = sizes; *size && *g_strstrip(*size); size++) {
        layout->count *= g_ascii_strtod(*size, NULL);
    }
    layout->rows = by_columns && sizes[0] ? MAX(g_ascii_strtoull(sizes[0], NULL, 10), 1) : 1;
    return !by_columns || g_strv_length(sizes) <= 2;
}

static bool read_header(const char *bytes, size_t size, npy_layout *layout) {
    const size_t width = size > MAGIC_SIZE && bytes[MAGIC_SIZE] > 1 ? 4 : 2;
    const size_t at = LENGTH_AT + width;
    layout->start = size >= at ? at + read_word(bytes + LENGTH_AT, width, false) : SIZE_MAX;
    if (layout->start > size) {
        return false;
    }
    g_autofree char *header = g_strndup(bytes + at, layout->start - at);
    g_auto(GStrv) type =
        g_regex_split_simple("'descr': *'([<>|])(f[48]|[iu][1248])'", header, G_REGEX_RAW, 0);
    g_auto(GStrv) shape =
        g_regex_split_simple("'shape': *\\(([0-9, L]*)\\)", header, G_REGEX_RAW, 0);
    if (g_strv_length(type) != 4 || g_strv_length(shape) != 3) {
        return false;
    }
    layout->big_endian = type[1][0] == '>';
    layout->kind = type[2][0];
    layout->size = (size_t)(type[2][1] - '0');
    return read_shape(shape[1], strstr(header, "True"), layout);
}

secant_code npy_parse(const char *name, const char *bytes, size_t size, GArray *numbers,
                      secant_error *error) {
    npy_layout layout;
    if (!read_header(bytes, size, &layout)) {
        return error_set(error, SECANT_BAD_INPUT,
                         "%s: expected a vector of float64, float32 or integers, as from "
                         "numpy.save(path, x.ravel().astype(float))",
                         name);
    }
    if (!(layout.count * (double)layout.size == (double)(size - layout.start))) {
        return error_set(error, SECANT_BAD_INPUT, "%s: is cut off, or holds several arrays", name);
    }
    const size_t count = (size_t)layout.count;
    const size_t columns = count / layout.rows;
    for (size_t i = 0; i < count; i++) {
        const size_t stored = i % columns * layout.rows + i / columns;
        const double value = read_entry(&layout, bytes + layout.start + stored * layout.size);
        if (!isfinite(value)) {
            return error_set(error, SECANT_BAD_INPUT, "%s: entry %zu, counting from 0, is %g", name,
                             i, value);
        }
        g_array_append_val(numbers, value);
    }
    return SECANT_OK;
}

GString *npy_format(size_t n, const double *x) {
    const int length = 2 * ALIGNMENT - LENGTH_AT - 2;
    g_autofree char *header =
        g_strdup_printf("{'descr': '%cf8', 'fortran_order': False, 'shape': (%zu,), }",
                        G_BYTE_ORDER == G_BIG_ENDIAN ? '>' : '<', n);
    GString *file = g_string_new(magic);
    const char version_and_length[] = {1, 0, (char)length, 0};
    g_string_append_len(file, version_and_length, sizeof version_and_length);
    g_string_append_printf(file, "%-*s\n", length - 1, header);
    return g_string_append_len(file, (const char *)x, (gssize)(n * sizeof *x));
}
