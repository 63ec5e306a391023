#include "config/keep_iterations.h"

#include "config/value.h"
#include "support/names.h"
#include "trace/keeping.h"

#include <math.h>

static const double last_row = 1e12;

/* Row 0 is the start point, which no model gave. */
static secant_code read_row(void *rows, const json_t *entry, const char *place,
                            secant_error *error) {
    const double number = json_number_value(entry);
    if (number < 1 || number > last_row || number != floor(number)) {
        return value_refuse(entry, place, "an iteration, which is a whole number from 1", error);
    }
    const int64_t row = (int64_t)number;
    g_array_append_val((GArray *)rows, row);
    return SECANT_OK;
}

/* The flag's word `all` arrives as a key. */
static secant_code read_table(const json_t *table, const char *place, keeping *rows,
                              secant_error *error) {
    json_auto_t *keys = json_copy((json_t *)table);
    json_object_del(keys, VALUE_ITEMS);
    const json_t *items = json_object_get(table, VALUE_ITEMS);
    double every = 0;
    bool all = false;
    const bool failed =
        value_check_keys(keys, place, (const char *[]){"every", "all", NULL}, error) ||
        value_number(keys, place, "every", (value_range){1, last_row, true}, &every, error) ||
        value_boolean(keys, place, "all", &all, error) ||
        (items && value_each(items, place, read_row, rows->listed, error));
    rows->every = all ? 1 : (int64_t)every;
    return failed ? SECANT_BAD_INPUT : SECANT_OK;
}

char *keep_iterations_read(const json_t *value, const char *place, secant_error *error) {
    g_auto(keeping) rows = keeping_parse(NULL);
    secant_code code = SECANT_OK;
    if (json_is_object(value)) {
        code = read_table(value, place, &rows, error);
    } else if (json_is_array(value) || json_is_number(value)) {
        code = value_each(value, place, read_row, rows.listed, error);
    } else if (json_is_string(value) && name_equal(json_string_value(value), "all")) {
        rows.every = 1;
    } else if (value && !json_is_false(value)) {
        code = value_refuse(value, place, "a list such as { 10, 50 }, { every = 10 } or \"all\"",
                            error);
    }
    return code ? NULL : keeping_format(&rows);
}
