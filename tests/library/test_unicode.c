/* The decoder of text files, against the C library's iconv and the compiler's literals. */
#include "support/unicode.h"

#include <criterion/criterion.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    unicode_encoding encoding;
} encodings[] = {{"UTF-8", {1, false}},
                 {"UTF-16LE", {2, false}},
                 {"UTF-16BE", {2, true}},
                 {"UTF-32LE", {4, false}},
                 {"UTF-32BE", {4, true}}};

enum { ENCODINGS = sizeof encodings / sizeof *encodings, CODES = 0x110000, ROOM = 8 * CODES };

static iconv_t open_converter(const char *to, const char *from) {
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) {
        cr_skip_test("this C library has no iconv for UTF-16 and UTF-32");
    }
    return converter;
}

/* Returns the bytes written, or SIZE_MAX if the input is not valid. */
static size_t convert(iconv_t converter, const void *bytes, size_t size, char *text) {
    char *in = (char *)bytes;
    size_t room = ROOM;
    return iconv(converter, &in, &size, &text, &room) == (size_t)-1 ? SIZE_MAX : ROOM - room;
}

static char encoded[ROOM], expected[ROOM], found[ROOM];

Test(unicode, reads_every_character_in_every_encoding) {
    static unsigned char all[CODES][4];
    size_t count = 0;
    for (uint32_t code = 0; code < CODES; code = code == 0xD7FF ? 0xE000 : code + 1, count++) {
        memcpy(all[count], (unsigned char[]){code & 0xFF, code >> 8 & 0xFF, code >> 16}, 3);
    }
    size_t expected_length = 0;
    for (size_t i = 0; i < ENCODINGS; i++) {
        iconv_t converter = open_converter(encodings[i].name, "UTF-32LE");
        const size_t size = convert(converter, all, 4 * count, encoded);
        iconv_close(converter);
        cr_assert_neq(size, SIZE_MAX);
        if (i == 0) {
            memcpy(expected, encoded, expected_length = size);
        }
        size_t length = 0;
        cr_assert(unicode_to_utf8(encodings[i].encoding, encoded, size, found, &length));
        cr_assert(length == expected_length && !memcmp(found, expected, length), "%s",
                  encodings[i].name);
    }
}

#define EDGES "a\u00E9\u07FF\u0800\uD7FF\uE000\uFFFD\U00010000\U0010FFFF"

Test(unicode, reads_the_compilers_literals) {
    const bool is_big_endian = !*(const char *)u"a";
    const void *const texts[] = {u8"" EDGES, u"" EDGES, U"" EDGES};
    const size_t sizes[] = {sizeof u8"" EDGES, sizeof u"" EDGES, sizeof U"" EDGES};
    for (size_t i = 0; i < 3; i++) {
        const unicode_encoding encoding = {(size_t)1 << i, is_big_endian};
        size_t length = 0;
        cr_assert(unicode_to_utf8(encoding, texts[i], sizes[i], found, &length));
        cr_assert(length == sizes[0] && !memcmp(found, texts[0], length), "%zu", encoding.unit);
    }
}

Test(unicode, refuses_the_wide_text_that_iconv_refuses) {
    static const char edges[] = "\0\0\0\0\0a\x10\x11\xD7\xD8\xDB\xDC\xDF\xE0\xFF";
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 1; i < ENCODINGS; i++) {
        iconv_t converter = open_converter("UTF-8", encodings[i].name);
        size_t valid = 0;
        for (size_t trial = 0; trial < 9000; trial++) {
            const size_t size = trial % 9;
            for (size_t k = 0; k < size; k++) {
                encoded[k] = edges[(size_t)nrand48(seed) % sizeof edges];
            }
            const size_t wanted = convert(converter, encoded, size, expected);
            size_t length = SIZE_MAX;
            const bool read = unicode_to_utf8(encodings[i].encoding, encoded, size, found, &length);
            if (read ? length != wanted || memcmp(found, expected, length) != 0
                     : wanted != SIZE_MAX) {
                cr_assert_fail("%s, trial %zu", encodings[i].name, trial);
            }
            valid += read && size > 0;
        }
        iconv_close(converter);
        cr_assert(valid > 100 && valid < 4000, "%s: %zu", encodings[i].name, valid);
    }
}

Test(unicode, reads_what_is_not_utf8_as_latin1) {
    static const char *const faulty[] = {
        "caf\xE9",          "\xE9 \xE9t\xE9",   "\x80",         "\xC0\x80",
        "\xE0\x9F\xBF",     "\xF0\x8F\xBF\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80",
        "\xF9\x80\x80\x80", "\xE2\x82",         "\xFF"};
    for (size_t i = 0; i < sizeof faulty / sizeof *faulty; i++) {
        const size_t size = strlen(faulty[i]);
        size_t length = 0;
        cr_assert(unicode_to_utf8(encodings[0].encoding, faulty[i], size, found, &length));
        char *to = expected;
        for (const unsigned char *at = (const unsigned char *)faulty[i]; *at; at++) {
            to += *at < 0x80 ? sprintf(to, "%c", *at)
                             : sprintf(to, "%c%c", 0xC0 + *at / 64, 0x80 + *at % 64);
        }
        cr_assert(length == (size_t)(to - expected) && !memcmp(found, expected, length), "case %zu",
                  i);
    }
}
