#include "support/number.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __APPLE__
#include <xlocale.h> /* where older SDKs declare newlocale */
#endif

static locale_t enter_c_locale(void) { return uselocale(newlocale(LC_ALL_MASK, "C", NULL)); }

static void leave_c_locale(locale_t previous) {
    locale_t used = uselocale(previous);
    if (used != previous) {
        freelocale(used);
    }
}

bool number_parse(const char *text, double *value) {
    locale_t previous = enter_c_locale();
    char *end = NULL;
    *value = strtod(text, &end);
    leave_c_locale(previous);
    return end != text && end[strspn(end, " \t\r\n")] == '\0';
}

char *number_format(double value, char text[NUMBER_TEXT_SIZE]) {
    locale_t previous = enter_c_locale();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value) {
            break;
        }
    }
    leave_c_locale(previous);
    return text;
}

bool number_texts_equal(const char *a, const char *b) {
    double first = 0;
    double second = 0;
    return number_parse(a, &first) && number_parse(b, &second) && first == second;
}
