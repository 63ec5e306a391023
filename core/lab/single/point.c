#include "single/point.h"

#include "single/point_formats.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"
#include "support/text.h"
#include "trace/replace.h"

#include <stdlib.h>
#include <string.h>

static secant_code copy_out(const char *name, const GArray *numbers, size_t n, double *x,
                            secant_error *error) {
    if (numbers->len != n) {
        return error_set(error, SECANT_BAD_INPUT,
                         "%s holds %u number%s, but the problem has n = %zu", name, numbers->len,
                         numbers->len == 1 ? "" : "s", n);
    }
    memcpy(x, numbers->data, n * sizeof *x);
    return SECANT_OK;
}

secant_code point_parse(const char *name, const char *text, size_t n, double *x,
                        secant_error *error) {
    g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(double));
    size_t header_line = 0;
    if (point_from_text(name, text, numbers, &header_line, error)) {
        return SECANT_BAD_INPUT;
    }
    const secant_code code = copy_out(name, numbers, n, x, error);
    if (code && header_line > 0) {
        error_append(error, "; line %zu starts with no number, and was taken for a header",
                     header_line);
    }
    return code;
}

secant_code point_read(const char *path, size_t n, double *x, secant_error *error) {
    size_t size = 0;
    g_autofree char *bytes = bytes_read(path, &size, error);
    if (!bytes) {
        return error->code;
    }
    if (npy_has_magic(bytes, size)) {
        g_autoptr(GArray) numbers = g_array_new(false, false, sizeof(double));
        const secant_code code = npy_parse(path, bytes, size, numbers, error);
        return code ? code : copy_out(path, numbers, n, x, error);
    }
    g_autofree char *text = text_decode(g_steal_pointer(&bytes), size, NULL, error);
    if (!text) {
        error_prefix(error, "%s: ", path);
        return error->code;
    }
    return point_parse(path, text, n, x, error);
}

GString *point_as_text(size_t n, const double *x) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < n; i++) {
        char number[NUMBER_TEXT_SIZE];
        g_string_append_c(g_string_append(text, number_format(x[i], number)), '\n');
    }
    return text;
}

secant_code point_write(const char *path, size_t n, const double *x, secant_error *error) {
    g_autoptr(GString) content =
        (name_has_extension(path, "npy") ? npy_format : point_as_text)(n, x);
    return replace_with_bytes(path, content->str, content->len, error);
}
