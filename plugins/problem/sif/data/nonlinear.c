/* The sections that declare and use element and group types, and the quadratic terms. */
#include "data.h"

#include <math.h>
#include <stdio.h>

static uint32_t declare_type(sif_data *data, sif_family *family, sif_field *field) {
    uint32_t index = sif_declare(&data->parameters, &family->type_names, field, false);
    if (index == family->types.count) {
        SIF_PUSH(data->reader, family->types, (sif_type){.line = data->reader->line});
    }
    return index;
}

static sif_table *list_for(sif_reader *reader, sif_type *type, const sif_card *card) {
    bool is_element = card->section == SIF_ELEMENT_TYPE;
    if (sif_has_code(card, is_element ? "EV" : "GV")) {
        return &type->variables;
    }
    if (sif_has_code(card, is_element ? "EP" : "GP")) {
        return &type->parameters;
    }
    if (!is_element || !sif_has_code(card, "IV")) {
        sif_refuse_code(reader, card);
    }
    return &type->internals;
}

void sif_type_card(sif_data *data, sif_card *card) {
    bool is_element = card->section == SIF_ELEMENT_TYPE;
    sif_family *family = is_element ? &data->model->elements : &data->model->groups;
    uint32_t index = declare_type(data, family, &card->f2);
    sif_type *type = &family->types.at[index];
    if (type->is_used) {
        sif_refuse(data->reader, "type '%s' cannot change once it is used", card->f2.name.text);
    }
    sif_table *list = list_for(data->reader, type, card);
    const sif_field *fields[] = {&card->f3, &card->f5};
    for (size_t i = 0; i < (sif_has_code(card, "GV") ? 1U : 2U); i++) {
        if (!sif_is_blank(fields[i])) {
            sif_name name = sif_name_upper(&fields[i]->name);
            sif_table_add(data->reader, list, &name);
        }
    }
}

void sif_set_type(sif_data *data, sif_family *family, uint32_t member, uint32_t type) {
    sif_member *typed = &family->members.at[member];
    if (typed->type == type) {
        return;
    }
    sif_type *declared = &family->types.at[type];
    declared->is_used = true;
    typed->type = type;
    typed->variables = (uint32_t)family->variables.count;
    typed->parameters = (uint32_t)family->parameters.count;
    if (family == &data->model->elements) {
        for (size_t i = 0; i < declared->variables.names.count; i++) {
            SIF_PUSH(data->reader, family->variables, SIF_NONE);
        }
    }
    for (size_t i = 0; i < declared->parameters.names.count; i++) {
        SIF_PUSH(data->reader, family->parameters, NAN);
    }
}

static uint32_t declare_element(sif_data *data, sif_field *field, bool is_array) {
    sif_family *elements = &data->model->elements;
    uint32_t index = sif_declare(&data->parameters, &elements->names, field, is_array);
    if (index == elements->members.count) {
        SIF_PUSH(data->reader, elements->members,
                 (sif_member){.type = SIF_NONE, .line = data->reader->line});
    }
    return index;
}

/* A member that has had no T card takes the default type. */
static const sif_type *type_of(sif_data *data, sif_family *family, uint32_t member) {
    if (family->members.at[member].type == SIF_NONE) {
        if (family->default_type == SIF_NONE) {
            sif_refuse(data->reader, "%s '%s' has no type: its T card must come first",
                       family->noun, family->names.names.at[member].text);
        }
        sif_set_type(data, family, member, family->default_type);
    }
    return &family->types.at[family->members.at[member].type];
}

static uint32_t position_in(sif_data *data, const sif_table *list, sif_field *field,
                            const char *what) {
    uint32_t position = sif_find(&data->parameters, list, field, false);
    if (position == SIF_NONE) {
        field->name = sif_name_upper(&field->name);
        position = sif_require(&data->parameters, list, field, false, what);
    }
    return position;
}

static void set_parameters(sif_data *data, sif_family *family, uint32_t member, sif_card *card) {
    const sif_type *type = type_of(data, family, member);
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        uint32_t position = position_in(data, &type->parameters, entries[i].field, "parameter");
        family->parameters.at[family->members.at[member].parameters + position] = entries[i].value;
    }
}

static uint32_t require_type(sif_data *data, const sif_family *family, sif_card *card) {
    return sif_require(&data->parameters, &family->type_names, &card->f3, false,
                       card->section == SIF_ELEMENT_USES ? "element type" : "group type");
}

static bool set_default_type(sif_data *data, sif_family *family, sif_card *card) {
    char action = sif_action(card); /* 'DEFAULT' can only name a type, so the T may be left out */
    if ((action != 'T' && action != '\0') || !sif_is_keyword(&card->f2, "'DEFAULT'")) {
        return false;
    }
    family->default_type = require_type(data, family, card);
    return true;
}

void sif_element_uses_card(sif_data *data, sif_card *card) {
    sif_family *elements = &data->model->elements;
    if (set_default_type(data, elements, card)) {
        return;
    }
    uint32_t element = declare_element(data, &card->f2, sif_is_array(card));
    char action = sif_action(card);
    if (action == 'T') {
        sif_set_type(data, elements, element, require_type(data, elements, card));
    } else if (action == 'P') {
        set_parameters(data, elements, element, card);
    } else if (action == 'V') {
        const sif_type *type = type_of(data, elements, element);
        uint32_t position = position_in(data, &type->variables, &card->f3, "elemental variable");
        elements->variables.at[elements->members.at[element].variables + position] =
            sif_declare_variable(data, &card->f5, sif_is_array(card));
    } else {
        sif_refuse_code(data->reader, card);
    }
}

void sif_group_uses_card(sif_data *data, sif_card *card) {
    sif_model *model = data->model;
    if (set_default_type(data, &model->groups, card)) {
        return;
    }
    uint32_t group = sif_require_group(data, card, &card->f2);
    char action = sif_action(card);
    if (action == 'T') {
        sif_set_type(data, &model->groups, group, require_type(data, &model->groups, card));
    } else if (action == 'P') {
        set_parameters(data, &model->groups, group, card);
    } else if (action == 'E') {
        sif_entry entries[2];
        for (size_t i = 0, count = sif_entries(data, card, 1, entries); i < count; i++) {
            uint32_t element = sif_require(&data->parameters, &model->elements.names,
                                           entries[i].field, sif_is_array(card), "element");
            SIF_PUSH(data->reader, model->nonlinear, (sif_term){group, element, entries[i].value});
        }
    } else {
        sif_refuse_code(data->reader, card);
    }
}

/* Quadratic terms become product elements in a trivial group. Their names are longer than a
 * field, and start with a character that starts a comment, so no file can use them. */
static void declare_quadratic(sif_data *data) {
    sif_model *model = data->model;
    sif_field name = {.name.text = "$ quadratic terms"};
    data->quadratic_group = sif_declare_group(data, &name, false, false);
    model->group_data.at[data->quadratic_group].constant = 0;
    model->product_type = declare_type(data, &model->elements, &name);
    sif_table *variables = &model->elements.types.at[model->product_type].variables;
    sif_table_add(data->reader, variables, &(sif_name){"X"});
    sif_table_add(data->reader, variables, &(sif_name){"Y"});
}

void sif_quadratic_card(sif_data *data, sif_card *card) {
    if (card->code[0] != '\0' && !sif_is_array(card)) {
        sif_refuse_code(data->reader, card);
    }
    if (data->quadratic_group == SIF_NONE) {
        declare_quadratic(data);
    }
    sif_family *elements = &data->model->elements;
    uint32_t row = sif_require_variable(data, card, &card->f2);
    sif_entry entries[2];
    for (size_t i = 0, count = sif_entries(data, card, 0, entries); i < count; i++) {
        uint32_t column = sif_require_variable(data, card, entries[i].field);
        sif_field name = {0};
        snprintf(name.name.text, SIF_NAME_SIZE, "$ product %u", (unsigned)elements->members.count);
        uint32_t element = declare_element(data, &name, false);
        sif_set_type(data, elements, element, data->model->product_type);
        uint32_t *variables = &elements->variables.at[elements->members.at[element].variables];
        variables[0] = row;
        variables[1] = column;
        double weight = row == column ? entries[i].value / 2 : entries[i].value;
        if (card->section == SIF_QMATRIX && row != column) {
            SIF_PUSH(data->reader, data->off_diagonal, (uint32_t)data->model->nonlinear.count);
        }
        SIF_PUSH(data->reader, data->model->nonlinear,
                 (sif_term){data->quadratic_group, element, weight});
    }
}
