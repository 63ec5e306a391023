/* Splits a file into cards, and cards into fields, in fixed or free format. */
#ifndef SIF_CARDS_H
#define SIF_CARDS_H

#include "table.h"

/* A file's three parts each end with ENDATA. */
typedef enum { SIF_DATA_PART, SIF_ELEMENT_PART, SIF_GROUP_PART, SIF_PART_COUNT } sif_part;

typedef enum {
    SIF_PREAMBLE, /* after the card that opens a part */
    SIF_VARIABLES,
    SIF_GROUPS,
    SIF_CONSTANTS,
    SIF_RANGES,
    SIF_BOUNDS,
    SIF_START_POINT,
    SIF_QUADRATIC,
    SIF_QMATRIX,
    SIF_ELEMENT_TYPE,
    SIF_ELEMENT_USES,
    SIF_GROUP_TYPE,
    SIF_GROUP_USES,
    SIF_OBJECT_BOUND,
    SIF_TEMPORARIES,
    SIF_GLOBALS,
    SIF_INDIVIDUALS
} sif_section;

typedef struct {
    const char *at;
    size_t length;
} sif_span;

/* A name, with what makes its next look-up quick when the card is in a loop. */
typedef struct {
    sif_name name;
    uint32_t last_found;
    struct sif_pattern *pattern;
} sif_field;

typedef struct {
    sif_span text;
    bool parsed;
    double value;
} sif_number;

/* The fields are numbered as in the specification. */
typedef struct {
    int line;
    sif_section section;
    char code[3];
    bool marked; /* with $-PARAMETER */
    sif_field f2, f3, f5;
    sif_number f4, f6;
    sif_span f7;
} sif_card;

typedef SIF_ARRAY(sif_card) sif_cards;

/* It points into the file's text. */
typedef struct {
    sif_name name, classification;
    sif_cards parts[SIF_PART_COUNT];
    sif_cards suggestions; /* the $-PARAMETER cards, even those that are commented out */
    int data_end, last_line;
} sif_deck;

void sif_read_deck(sif_reader *reader, const char *text, size_t length, sif_deck *deck);

/* The value of field 4 or 6; a blank field is 0. */
double sif_number_value(sif_reader *reader, sif_number *number);

static inline bool sif_is_blank(const sif_field *field) { return field->name.text[0] == '\0'; }

static inline bool sif_has_code(const sif_card *card, const char *code) {
    return card->code[0] == code[0] && card->code[1] == code[1];
}

_Noreturn void sif_refuse_code(sif_reader *reader, const sif_card *card);

#endif
