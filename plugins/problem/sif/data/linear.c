/* The sections that SIF inherits from MPS, and the start point. */
#include "data.h"

#include <math.h>
#include <string.h>

bool sif_is_keyword(const sif_field *field, const char *keyword) {
    return field->name.text[0] == '\'' && strcmp(field->name.text, keyword) == 0;
}

static double value_of(sif_data *data, sif_card *card, double blank_value) {
    if (card->code[0] == 'Z') {
        return sif_real(&data->parameters, &card->f5, true);
    }
    return card->f4.text.length == 0 ? blank_value : sif_number_value(data->reader, &card->f4);
}

size_t sif_entries(sif_data *data, sif_card *card, double blank_value, sif_entry entries[2]) {
    size_t count = 0;
    if (!sif_is_blank(&card->f3)) {
        entries[count++] = (sif_entry){&card->f3, value_of(data, card, blank_value)};
    }
    if (card->code[0] != 'Z' && !sif_is_blank(&card->f5)) {
        bool is_blank = card->f6.text.length == 0;
        entries[count++] = (sif_entry){
            &card->f5, is_blank ? blank_value : sif_number_value(data->reader, &card->f6)};
    }
    return count;
}

uint32_t sif_declare_variable(sif_data *data, sif_field *field, bool is_array) {
    sif_model *model = data->model;
    uint32_t index = sif_declare(&data->parameters, &model->variable_names, field, is_array);
    if (index == model->variables.count) {
        SIF_PUSH(data->reader, model->variables,
                 (sif_variable){NAN, NAN, NAN, data->reader->line, false});
    }
    return index;
}

uint32_t sif_declare_group(sif_data *data, sif_field *field, bool is_array, bool is_constraint) {
    sif_model *model = data->model;
    uint32_t index = sif_declare(&data->parameters, &model->groups.names, field, is_array);
    if (index == model->group_data.count) {
        SIF_PUSH(data->reader, model->group_data, (sif_group){NAN, 1, is_constraint});
        SIF_PUSH(data->reader, model->groups.members,
                 (sif_member){.type = SIF_NONE, .line = data->reader->line});
    }
    return index;
}

uint32_t sif_require_variable(sif_data *data, const sif_card *card, sif_field *field) {
    return sif_require(&data->parameters, &data->model->variable_names, field, sif_is_array(card),
                       "variable");
}

uint32_t sif_require_group(sif_data *data, const sif_card *card, sif_field *field) {
    return sif_require(&data->parameters, &data->model->groups.names, field, sif_is_array(card),
                       "group");
}

/* Files also write these words without quotes, which is no mistake unless a group has the name. */
static bool is_marker(sif_data *data, sif_field *field, const char *quoted) {
    const size_t length = strlen(quoted) - 2;
    const char *text = field->name.text;
    return sif_is_keyword(field, quoted) ||
           (strncmp(text, quoted + 1, length) == 0 && text[length] == '\0' &&
            sif_find(&data->parameters, &data->model->groups.names, field, false) == SIF_NONE);
}

static void mark_integer(sif_data *data, const sif_card *card, uint32_t variable) {
    data->model->variables.at[variable].is_integer = true;
    data->model->variables.at[variable].line = card->line;
}

void sif_variables_card(sif_data *data, sif_card *card) {
    if (card->code[0] != '\0' && !sif_is_array(card)) {
        sif_refuse_code(data->reader, card);
    }
    if (is_marker(data, &card->f3, "'MARKER'")) {
        sif_refuse(data->reader, "integer variables; Secant solves continuous problems only");
    }
    uint32_t variable = sif_declare_variable(data, &card->f2, sif_is_array(card));
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        sif_field *field = entries[i].field;
        if (is_marker(data, field, "'INTEGER'") || is_marker(data, field, "'ZERO-ONE'")) {
            mark_integer(data, card, variable);
        } else if (!sif_is_keyword(field, "'SCALE'")) { /* advice, which leaves f unchanged */
            uint32_t group = sif_require_group(data, card, field);
            SIF_PUSH(data->reader, data->model->linear,
                     (sif_term){group, variable, entries[i].value});
        }
    }
}

void sif_groups_card(sif_data *data, sif_card *card) {
    bool is_combination = card->code[0] == 'D';
    char kind = card->code[is_combination || sif_is_array(card) ? 1 : 0];
    if (kind != 'N' && kind != 'E' && kind != 'L' && kind != 'G') {
        sif_refuse_code(data->reader, card);
    }
    uint32_t group = sif_declare_group(data, &card->f2, sif_is_array(card), kind != 'N');
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        double value = entries[i].value;
        if (sif_is_keyword(entries[i].field, "'SCALE'")) {
            if (value == 0) {
                sif_refuse(data->reader, "a group's scale cannot be zero");
            }
            data->model->group_data.at[group].scale = value;
        } else if (is_combination) {
            uint32_t source = sif_require_group(data, card, entries[i].field);
            if (source >= group) {
                sif_refuse(data->reader, "a D card can only combine earlier groups");
            }
            SIF_PUSH(data->reader, data->combinations, (sif_term){group, source, value});
        } else {
            uint32_t variable = sif_require_variable(data, card, entries[i].field);
            SIF_PUSH(data->reader, data->model->linear, (sif_term){group, variable, value});
        }
    }
}

/* A section may hold several named sets of values, of which the first counts. */
static bool in_first_set(sif_data *data, const sif_card *card) {
    const sif_name **first = &data->first_set[card->section];
    if (*first == NULL) {
        *first = &card->f2.name;
    }
    return sif_name_equal(*first, &card->f2.name);
}

void sif_constants_card(sif_data *data, sif_card *card) {
    if (!in_first_set(data, card)) {
        return;
    }
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        if (sif_is_keyword(entries[i].field, "'DEFAULT'")) {
            data->default_constant = entries[i].value;
        } else {
            uint32_t group = sif_require_group(data, card, entries[i].field);
            data->model->group_data.at[group].constant = entries[i].value;
        }
    }
}

/* The letter that follows X or Z, for each kind of bound. */
static char bound_kind(sif_reader *reader, const sif_card *card) {
    static const char *const codes[] = {"LOL", "UPU", "FXX", "FRR", "MIM", "PLP"};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
        if (sif_is_array(card) ? card->code[1] == codes[i][2] : sif_has_code(card, codes[i])) {
            return codes[i][2];
        }
    }
    sif_refuse_code(reader, card);
}

void sif_bounds_card(sif_data *data, sif_card *card) {
    if (sif_has_code(card, "BV") || sif_has_code(card, "LI") || sif_has_code(card, "UI")) {
        mark_integer(data, card, sif_require_variable(data, card, &card->f3));
        return;
    }
    char kind = bound_kind(data->reader, card);
    if (!in_first_set(data, card)) {
        return;
    }
    sif_variable *variable = &data->defaults;
    bool follows_mps = variable->lower == 0 && variable->upper == INFINITY;
    if (!sif_is_keyword(&card->f3, "'DEFAULT'")) {
        uint32_t index = sif_require_variable(data, card, &card->f3);
        variable = &data->model->variables.at[index];
        follows_mps = follows_mps && isnan(variable->lower) && isnan(variable->upper);
    }
    variable->line = variable->is_integer ? variable->line : card->line;
    double value = kind == 'L' || kind == 'U' || kind == 'X' ? value_of(data, card, 0) : 0;
    if (kind == 'R' || kind == 'M' || (follows_mps && kind == 'U' && value == 0)) {
        variable->lower = -INFINITY;
    } else if (kind == 'L' || kind == 'X') {
        variable->lower = value;
    }
    if (kind == 'R' || kind == 'P') {
        variable->upper = INFINITY;
    } else if (kind == 'U' || kind == 'X' || (follows_mps && kind == 'M')) {
        variable->upper = value;
    }
}

void sif_start_card(sif_data *data, sif_card *card) {
    /* A card that was copied from BOUNDS counts for the value that it gives, if any. */
    const bool is_copied = sif_has_code(card, "FR") || sif_has_code(card, "XR");
    if (is_copied && card->f4.text.length == 0) {
        return;
    }
    char action = sif_action(card);
    if (!is_copied && action != '\0' && action != 'V' && action != 'M') {
        sif_refuse_code(data->reader, card);
    }
    if (!in_first_set(data, card) || action == 'M') {
        return;
    }
    sif_model *model = data->model;
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        sif_field *field = entries[i].field;
        bool is_array = sif_is_array(card);
        if (sif_is_keyword(field, "'DEFAULT'")) {
            data->defaults.start = entries[i].value;
            continue;
        }
        bool is_multiplier =
            action != 'V' &&
            sif_find(&data->parameters, &model->variable_names, field, is_array) == SIF_NONE &&
            sif_find(&data->parameters, &model->groups.names, field, is_array) != SIF_NONE;
        if (!is_multiplier) {
            uint32_t variable = sif_require_variable(data, card, field);
            model->variables.at[variable].start = entries[i].value;
        }
    }
}
