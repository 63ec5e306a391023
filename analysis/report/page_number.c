#include "analysis/report/page.h"
#include "support/number.h"

#include <math.h>

void page_append_number(GString *out, double value, int digits) {
    char text[NUMBER_TEXT_SIZE];
    if (fabs(value) < 1e9 && value == rint(value)) {
        snprintf(text, sizeof text, "%ld", (long)value);
    } else if (digits < ALL_DIGITS) {
        snprintf(text, sizeof text, "%.*g", digits, value);
    } else {
        number_format(value, text);
    }
    g_string_append(out, isfinite(value) ? text : "null");
}
