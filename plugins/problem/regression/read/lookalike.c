#include "lookalike.h"

enum { WIDE_FIRST = 0xFF01, WIDE_LAST = 0xFF5E, ACCENTED = -1 };

/* Takes one code point off valid UTF-8; 0 at the end. */
static int take_code(cell *text) {
    if (text->length == 0) {
        return 0;
    }
    const unsigned char first = (unsigned char)*text->at;
    const size_t size = first < 0x80 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    int code = size == 1 ? first : first & 0xFF >> (size + 1);
    for (size_t i = 1; i < size; i++) {
        code = code << 6 | (text->at[i] & 0x3F);
    }
    *text = (cell){text->at + size, text->length - size};
    return code;
}

static bool is_blank(int code) {
    return (code > 0 && code <= ' ') || code == 0xA0 || (code >= 0x2000 && code <= 0x200F) ||
           code == 0x202F || code == 0x3000 || code == 0xFEFF;
}

static bool take_accent(cell *text) {
    cell rest = *text;
    const int code = take_code(&rest);
    const bool is_accent = code >= 0x300 && code <= 0x36F;
    *text = is_accent ? rest : *text;
    return is_accent;
}

/* ACCENTED for a letter that combining accents follow. */
static int take_letter(cell *text) {
    int code = 0;
    do {
        code = take_code(text);
    } while (is_blank(code));
    while (take_accent(text)) {
        code = ACCENTED;
    }
    code = code >= WIDE_FIRST && code <= WIDE_LAST ? code - WIDE_FIRST + '!' : code;
    return code == '.' && text->length == 0 ? 0
           : code >= 'A' && code <= 'Z'     ? code - 'A' + 'a'
                                            : code;
}

bool labels_look_alike(cell a, cell b) {
    bool alike = a.length > 1 || b.length > 1;
    for (int first = 1; alike && first != 0;) {
        first = take_letter(&a);
        const int second = take_letter(&b);
        alike = first == second || (first == ACCENTED && second >= 0xC0) ||
                (second == ACCENTED && first >= 0xC0);
    }
    return alike;
}
