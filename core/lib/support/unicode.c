#include "support/unicode.h"

#include <stdint.h>

enum { HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, PAST_SURROGATES = 0xE000 };
enum { FIRST_PAIRED = 0x10000, LAST_CODE = 0x10FFFF };

/* A character, and the bytes that it took: 0 if they are not valid. */
typedef struct {
    uint32_t code;
    size_t size;
} letter;

static bool is_character(uint32_t code) {
    return code < HIGH_SURROGATES || (code >= PAST_SURROGATES && code <= LAST_CODE);
}

static size_t size_in_utf8(uint32_t code) {
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < FIRST_PAIRED ? 3 : 4;
}

static letter read_utf8_or_latin1(const unsigned char *at, size_t left) {
    const letter alone = {at[0], 1};
    const size_t size = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC0 || at[0] >= 0xF8 || size > left) {
        return alone;
    }
    uint32_t code = at[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return alone;
        }
        code = code << 6 | (at[i] & 0x3FU);
    }
    return is_character(code) && size_in_utf8(code) == size ? (letter){code, size} : alone;
}

static uint32_t read_unit(unicode_encoding encoding, const unsigned char *at) {
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++) {
        value = value << 8 | at[encoding.is_big_endian ? i : encoding.unit - 1 - i];
    }
    return value;
}

static letter read_wide(unicode_encoding encoding, const unsigned char *at, size_t left) {
    if (left < encoding.unit) {
        return (letter){0};
    }
    const uint32_t first = read_unit(encoding, at);
    if (is_character(first)) {
        return (letter){first, encoding.unit};
    }
    const uint32_t second = encoding.unit == 2 && left >= 4 ? read_unit(encoding, at + 2) : 0;
    if (first >= LOW_SURROGATES || second < LOW_SURROGATES || second >= PAST_SURROGATES) {
        return (letter){0};
    }
    return (letter){FIRST_PAIRED + ((first - HIGH_SURROGATES) << 10) + second - LOW_SURROGATES, 4};
}

static size_t write_utf8(uint32_t code, char *to) {
    static const unsigned char leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t size = size_in_utf8(code);
    for (size_t i = size - 1; i > 0; i--, code >>= 6) {
        to[i] = (char)(0x80 | (code & 0x3F));
    }
    to[0] = (char)(leads[size] | code);
    return size;
}

bool unicode_to_utf8(unicode_encoding encoding, const char *bytes, size_t size, char *text,
                     size_t *length) {
    const unsigned char *at = (const unsigned char *)bytes;
    size_t written = 0;
    for (size_t left = size; left > 0;) {
        const letter next =
            encoding.unit == 1 ? read_utf8_or_latin1(at, left) : read_wide(encoding, at, left);
        if (next.size == 0) {
            return false;
        }
        written += write_utf8(next.code, text + written);
        at += next.size;
        left -= next.size;
    }
    *length = written;
    return true;
}
