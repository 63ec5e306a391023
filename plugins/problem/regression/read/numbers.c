#include "numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 400, EXPONENT_DIGITS = 6, EXACT_DIGITS = 15, EXACT_POWER = 22 };

typedef struct {
    const char *at, *end;
    char digits[MOST_DIGITS + EXPONENT_DIGITS + sizeof "e-"];
    size_t count;
    uint64_t whole; /* their value, while they are few */
} scanner;

static bool take(scanner *in, const char *text) {
    const size_t length = strlen(text);
    const bool found = (size_t)(in->end - in->at) >= length && memcmp(in->at, text, length) == 0;
    in->at += found ? length : 0;
    return found;
}

static bool take_minus(scanner *in) {
    return !take(in, "+") && (take(in, "-") || take(in, "\u2212"));
}

static bool at_digit(const scanner *in) {
    return in->at < in->end && *in->at >= '0' && *in->at <= '9';
}

static size_t take_digits(scanner *in) {
    const size_t before = in->count;
    for (; at_digit(in) && in->count < MOST_DIGITS; in->at++) {
        in->digits[in->count++] = *in->at;
        in->whole = 10 * in->whole + (uint64_t)(*in->at - '0');
    }
    return in->count - before;
}

static bool take_blank_mark(scanner *in) {
    return take(in, " ") || take(in, "\u00a0") || take(in, "\u202f") || take(in, "'") ||
           take(in, "\u2019");
}

/* The thousands that follow the first digits. Counts those that a point or a comma parts. */
static bool take_thousands(scanner *in, char mark, size_t *punctuated) {
    const bool may_follow = in->count >= 1 && in->count <= 3 && in->digits[0] != '0';
    for (;;) {
        const bool is_punctuated = take(in, mark == '.' ? "," : ".");
        if (!is_punctuated && !take_blank_mark(in)) {
            return true;
        }
        *punctuated += is_punctuated;
        if (!may_follow || take_digits(in) != 3) {
            return false;
        }
    }
}

static bool take_exponent(scanner *in, int *exponent) {
    if (in->at == in->end || !strchr("eEdD", *in->at)) {
        return true;
    }
    in->at++;
    const bool negative = take_minus(in);
    int size = 0;
    size_t count = 0;
    for (; at_digit(in) && count + 1 < EXPONENT_DIGITS; in->at++, count++) {
        size = 10 * size + (*in->at - '0');
    }
    *exponent += negative ? -size : size;
    return count > 0;
}

/* One product or quotient of exact numbers is correctly rounded (Clinger). The text for strtod has
 * no decimal mark, so the locale does not matter. */
static double scaled(scanner *in, int exponent) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    int size = abs(exponent);
    if (in->count <= EXACT_DIGITS && size <= EXACT_POWER) {
        return exponent < 0 ? (double)in->whole / powers[size] : (double)in->whole * powers[size];
    }
    char *tail = stpcpy(in->digits + in->count, exponent < 0 ? "e-" : "e");
    tail[EXPONENT_DIGITS] = '\0';
    for (size_t i = EXPONENT_DIGITS; i-- > 0; size /= 10) {
        tail[i] = (char)('0' + size % 10);
    }
    return strtod(in->digits, NULL);
}

bool number_read(cell text, notation style, double *value) {
    scanner in;
    in.at = text.at;
    in.end = text.at + text.length;
    in.count = in.whole = 0;
    const bool negative = take_minus(&in);
    take_digits(&in);
    size_t punctuated = 0;
    const bool is_plain = in.at == in.end || *in.at == style.mark;
    if (!is_plain && !take_thousands(&in, style.mark, &punctuated)) {
        return false;
    }
    const bool has_mark = in.at < in.end && *in.at == style.mark;
    in.at += has_mark;
    int exponent = has_mark ? -(int)take_digits(&in) : 0;
    if (in.count == 0) {
        *value = cell_is(text, "true");
        return cell_is(text, "true") || cell_is(text, "false");
    }
    const bool is_doubtful =
        has_mark ? style.mark == ',' && exponent == 0 : punctuated == 1 && !style.certain;
    if (is_doubtful || !take_exponent(&in, &exponent) || in.at != in.end) {
        return false;
    }
    *value = (negative ? -1 : 1) * scaled(&in, exponent);
    return isfinite(*value);
}

size_t row_count_numbers(const row_reader *row) {
    size_t count = 0;
    for (size_t i = 0; i < row->width; i++) {
        count += is_number(row->cells[i]);
    }
    return count;
}
