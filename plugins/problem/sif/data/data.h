/* The state of reading the data part, and a handler for each of its sections. */
#ifndef SIF_DATA_H
#define SIF_DATA_H

#include "../model.h"
#include "parameters.h"

typedef struct {
    sif_reader *reader;
    sif_model *model;
    sif_parameters parameters;
    const sif_name *first_set[SIF_QUADRATIC]; /* by section */
    sif_variable defaults;
    double default_constant;
    sif_terms combinations; /* from D cards: the items are groups */
    uint32_t quadratic_group;
    SIF_ARRAY(uint32_t) off_diagonal; /* of QMATRIX: indices in the model's nonlinear terms */
} sif_data;

/* X and Z cards expand array names, and a Z card's value is the parameter in field 5. */
static inline bool sif_is_array(const sif_card *card) {
    return card->code[0] == 'X' || card->code[0] == 'Z';
}

/* The letter of the code that says what the card does. */
static inline char sif_action(const sif_card *card) {
    return card->code[sif_is_array(card) ? 1 : 0];
}

/* Fields 3 and 4, or 5 and 6. */
typedef struct {
    sif_field *field;
    double value;
} sif_entry;

/* Returns how many entries the card has. A blank number is `blank_value`. */
size_t sif_entries(sif_data *data, sif_card *card, double blank_value, sif_entry entries[2]);

bool sif_is_keyword(const sif_field *field, const char *keyword);
uint32_t sif_declare_variable(sif_data *data, sif_field *field, bool is_array);
uint32_t sif_declare_group(sif_data *data, sif_field *field, bool is_array, bool is_constraint);
uint32_t sif_require_variable(sif_data *data, const sif_card *card, sif_field *field);
uint32_t sif_require_group(sif_data *data, const sif_card *card, sif_field *field);

/* Gives a member its type, with room for the type's variables and parameters. */
void sif_set_type(sif_data *data, sif_family *family, uint32_t member, uint32_t type);

void sif_variables_card(sif_data *data, sif_card *card);
void sif_groups_card(sif_data *data, sif_card *card);
void sif_constants_card(sif_data *data, sif_card *card);
void sif_bounds_card(sif_data *data, sif_card *card);
void sif_start_card(sif_data *data, sif_card *card);
void sif_quadratic_card(sif_data *data, sif_card *card);
void sif_type_card(sif_data *data, sif_card *card);
void sif_element_uses_card(sif_data *data, sif_card *card);
void sif_group_uses_card(sif_data *data, sif_card *card);

/* After the last card. */
void sif_finish_data(sif_data *data);

#endif
