#include "cards.h"

#include "fields.h"

#include <string.h>

static const struct {
    const char *keyword;
    sif_section section;
} headings[] = {
    {"VARIABLES", SIF_VARIABLES},
    {"COLUMNS", SIF_VARIABLES},
    {"GROUPS", SIF_GROUPS},
    {"ROWS", SIF_GROUPS},
    {"CONSTRAINTS", SIF_GROUPS},
    {"CONSTANTS", SIF_CONSTANTS},
    {"RHS", SIF_CONSTANTS},
    {"RANGES", SIF_RANGES},
    {"BOUNDS", SIF_BOUNDS},
    {"START POINT", SIF_START_POINT},
    {"QUADRATIC", SIF_QUADRATIC},
    {"HESSIAN", SIF_QUADRATIC},
    {"QUADS", SIF_QUADRATIC},
    {"QUADOBJ", SIF_QUADRATIC},
    {"QSECTION", SIF_QUADRATIC},
    {"QMATRIX", SIF_QMATRIX},
    {"ELEMENT TYPE", SIF_ELEMENT_TYPE},
    {"ELEMENT USES", SIF_ELEMENT_USES},
    {"GROUP TYPE", SIF_GROUP_TYPE},
    {"GROUP USES", SIF_GROUP_USES},
    {"OBJECT BOUND", SIF_OBJECT_BOUND},
    {"TEMPORARIES", SIF_TEMPORARIES},
    {"GLOBALS", SIF_GLOBALS},
    {"INDIVIDUALS", SIF_INDIVIDUALS},
};

static const char *const part_keywords[SIF_PART_COUNT] = {"NAME", "ELEMENTS", "GROUPS"};

typedef struct {
    sif_reader *reader;
    sif_deck *deck;
    bool seen[SIF_PART_COUNT];
    bool in_part, free_format;
    sif_part part;
    sif_section section;
} scanner;

static bool starts_with(sif_span text, const char *word) {
    size_t length = strlen(word);
    return text.length >= length && memcmp(text.at, word, length) == 0;
}

static size_t offset_of(sif_span text, char c) {
    const char *found = memchr(text.at, c, text.length);
    return found == NULL ? text.length : (size_t)(found - text.at);
}

static bool is_marked(sif_span line) {
    static const char mark[] = "$-PARAMETER";
    return memmem(line.at, line.length, mark, sizeof mark - 1) != NULL;
}

void sif_refuse_code(sif_reader *reader, const sif_card *card) {
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        if (headings[i].section == card->section) {
            sif_refuse(reader, "a card with code '%s' does not belong in %s", card->code,
                       headings[i].keyword);
        }
    }
    sif_refuse(reader, "a card with code '%s' cannot come before the first section", card->code);
}

static void suggest(scanner *scan, sif_card card) {
    if (scan->deck->data_end == 0 && (sif_has_code(&card, "IE") || sif_has_code(&card, "RE"))) {
        SIF_PUSH(scan->reader, scan->deck->suggestions, card);
    }
}

static void read_comment(scanner *scan, sif_span line) {
    sif_span text = sif_trim(sif_skip(line, 1));
    sif_name word = sif_first_word(text);
    word = sif_name_upper(&word);
    if (strcmp(word.text, "CLASSIFICATION") == 0 || strcmp(word.text, "CLASSIFICATION:") == 0) {
        sif_name class = sif_first_word(sif_skip(text, strlen(word.text)));
        if (scan->deck->classification.text[0] == '\0' && strchr(class.text, '-') != NULL) {
            scan->deck->classification = class;
        }
    } else if (is_marked(text)) {
        /* Read as free format, since a commented card is often a column out of place. */
        text.length = offset_of(text, '$');
        sif_card card = sif_free_card(text);
        if (card.f4.text.length == 0) {
            sif_name value = card.f3.name;
            card.f4.text = sif_skip(sif_trim(text), sif_trim(text).length - strlen(value.text));
        }
        suggest(scan, card);
    }
}

/* What lies between and after the parts is Fortran source, or remarks. */
static void seek_part(scanner *scan, sif_span line) {
    for (sif_part part = 0; part < SIF_PART_COUNT; part++) {
        if (!starts_with(line, part_keywords[part]) || (part > 0 && !scan->seen[SIF_DATA_PART])) {
            continue;
        }
        if (scan->seen[part]) {
            sif_refuse(scan->reader, "a second %s part", part_keywords[part]);
        }
        if (part == SIF_DATA_PART) {
            scan->deck->name = sif_first_word(sif_skip(line, strlen("NAME")));
        }
        scan->seen[part] = scan->in_part = true;
        scan->part = part;
        scan->section = SIF_PREAMBLE;
    }
    if (!scan->seen[SIF_DATA_PART]) {
        sif_refuse(scan->reader, "there is no NAME card first: the file is not SIF, or is cut off");
    }
}

static bool read_indicator(scanner *scan, sif_span text) {
    if (starts_with(text, "ENDATA")) {
        scan->in_part = scan->free_format = false;
        if (scan->part == SIF_DATA_PART) {
            scan->deck->data_end = scan->reader->line;
        }
        return true;
    }
    if (starts_with(text, "FREE FORMAT") || starts_with(text, "FIXED FORMAT")) {
        scan->free_format = starts_with(text, "FREE");
        return true;
    }
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++) {
        if (starts_with(text, headings[i].keyword)) {
            if ((headings[i].section < SIF_TEMPORARIES) != (scan->part == SIF_DATA_PART)) {
                sif_refuse(scan->reader, "%s does not belong in the %s part; is an ENDATA missing?",
                           headings[i].keyword, part_keywords[scan->part]);
            }
            scan->section = headings[i].section;
            return true;
        }
    }
    return false;
}

static void add_card(scanner *scan, sif_card card, bool marked) {
    card.line = scan->reader->line;
    card.section = scan->section;
    card.marked = marked;
    SIF_PUSH(scan->reader, scan->deck->parts[scan->part], card);
    if (marked) {
        suggest(scan, card);
    }
}

static void read_free_line(scanner *scan, sif_span line) {
    sif_span rest = {line.at, offset_of(line, '$')};
    while (rest.length > 0 && scan->in_part) {
        size_t length = offset_of(rest, ';');
        sif_span text = sif_trim((sif_span){rest.at, length});
        rest = sif_trim(sif_skip(rest, length + 1));
        if (text.length > 0 && !read_indicator(scan, text)) {
            add_card(scan, sif_free_card(text), rest.length == 0 && is_marked(line));
        }
    }
}

static void read_fixed_line(scanner *scan, sif_span line) {
    sif_span text = {line.at, sif_fixed_comment(line)};
    if (sif_trim(text).length == 0) {
        return;
    }
    if (*text.at == ' ' || *text.at == '\t') {
        sif_card card = sif_fixed_card(text);
        bool is_evaluated = scan->section >= SIF_GLOBALS && strchr("AIEFG", card.code[0]) != NULL;
        sif_check_columns(scan->reader, text, is_evaluated);
        add_card(scan, card, is_marked(sif_skip(line, text.length)));
    } else if (!read_indicator(scan, text)) {
        sif_refuse(scan->reader, "'%s' is not a section of the %s part; data starts in column 2",
                   sif_first_word(text).text, part_keywords[scan->part]);
    }
}

static void read_line(scanner *scan, sif_span line) {
    if (sif_trim(line).length == 0) {
        return;
    }
    if (*line.at == '*') {
        read_comment(scan, line);
    } else if (!scan->seen[SIF_DATA_PART] && *line.at == ' ') {
        add_card(scan, sif_fixed_card((sif_span){line.at, sif_fixed_comment(line)}),
                 is_marked(line));
    } else if (!scan->in_part) {
        seek_part(scan, line);
    } else if (scan->free_format) {
        read_free_line(scan, line);
    } else {
        read_fixed_line(scan, line);
    }
}

void sif_read_deck(sif_reader *reader, const char *text, size_t length, sif_deck *deck) {
    scanner scan = {.reader = reader, .deck = deck};
    reader->line = 0;
    for (sif_span rest = {text, length}; rest.length > 0;) {
        sif_span line = {rest.at, offset_of(rest, '\n')};
        rest = sif_skip(rest, line.length + 1);
        deck->last_line = ++reader->line;
        if (rest.length == 0 && scan.in_part && !scan.free_format && !starts_with(line, "ENDATA")) {
            break; /* half a card would only hide the cause */
        }
        read_line(&scan, line);
    }
    if (!scan.seen[SIF_DATA_PART]) {
        sif_refuse(reader, "the file has no NAME card: it is empty or cut off");
    }
    if (scan.in_part) {
        sif_refuse(reader, "the file is cut off: its %s part has no ENDATA",
                   part_keywords[scan.part]);
    }
}
