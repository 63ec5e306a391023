/* Reads the ELEMENTS and GROUPS parts, which give each type's value and derivatives. */
#include "../model.h"
#include "program.h"
#include "scope.h"

/* One coefficient of the map from elemental to internal variables. */
typedef struct {
    uint32_t internal, variable;
    double weight;
} range_entry;

typedef struct {
    sif_reader *reader;
    sif_type *type;
    bool is_element;
    sif_scope scope;
    const sif_table *arguments; /* of the formulas: the internal variables, if there are any */
    SIF_ARRAY(range_entry) range;
    uint32_t value;
    uint32_t *slopes; /* by argument; NULL until there is a G card */
} definition;

static uint32_t *absent_nodes(sif_reader *reader, size_t count) {
    uint32_t *nodes = sif_scratch(reader, count, sizeof *nodes);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = SIF_NONE;
    }
    return nodes;
}

static uint32_t position_of(sif_reader *reader, const sif_table *list, const sif_field *field,
                            const char *what) {
    sif_name name = sif_name_upper(&field->name);
    uint32_t position = sif_table_find(list, &name);
    if (position == SIF_NONE) {
        sif_refuse(reader, "undefined %s '%s'", what, name.text);
    }
    return position;
}

static void read_range_card(definition *def, sif_card *card) {
    sif_reader *reader = def->reader;
    reader->line = card->line;
    if (card->code[1] == '+' && sif_is_blank(&card->f2)) {
        card->f2 = card[-1].f2;
    }
    uint32_t internal = position_of(reader, &def->type->internals, &card->f2, "internal variable");
    sif_field *names[] = {&card->f3, &card->f5};
    sif_number *weights[] = {&card->f4, &card->f6};
    for (size_t i = 0; i < 2; i++) {
        if (!sif_is_blank(names[i])) {
            uint32_t variable =
                position_of(reader, &def->type->variables, names[i], "elemental variable");
            double weight = sif_number_value(reader, weights[i]);
            SIF_PUSH(reader, def->range, (range_entry){internal, variable, weight});
        }
    }
}

/* Without internal variables the map is the identity. */
static void read_range(definition *def, sif_card *cards, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (cards[i].code[0] == 'R') {
            read_range_card(def, &cards[i]);
        }
    }
    def->reader->line = cards->line;
    if (def->arguments == &def->type->variables) {
        for (uint32_t i = 0; i < def->arguments->names.count; i++) {
            SIF_PUSH(def->reader, def->range, (range_entry){i, i, 1});
        }
    } else if (def->range.count == 0) {
        sif_refuse(def->reader, "type '%s' has internal variables but no R card",
                   cards->f2.name.text);
    }
}

static void bind_inputs(definition *def) {
    sif_graph *graph = &def->scope.graph;
    const sif_type *type = def->type;
    uint32_t *sums = absent_nodes(def->reader, def->arguments->names.count);
    for (size_t i = 0; i < def->range.count; i++) {
        range_entry entry = def->range.at[i];
        uint32_t weight = sif_constant(graph, entry.weight);
        sums[entry.internal] =
            sif_add_product(graph, sums[entry.internal], weight, sif_input(graph, entry.variable));
    }
    /* The elemental variables stay in sight, unless an internal one has the same name. */
    for (size_t i = 0; i < type->variables.names.count; i++) {
        sif_value input = {sif_input(graph, i), SIF_REAL};
        sif_bind(&def->scope, &type->variables.names.at[i], input);
    }
    for (size_t i = 0; i < def->arguments->names.count; i++) {
        uint32_t node = sums[i] == SIF_NONE ? sif_constant(graph, 0) : sums[i];
        sif_bind(&def->scope, &def->arguments->names.at[i], (sif_value){node, SIF_REAL});
    }
    for (size_t i = 0; i < type->parameters.names.count; i++) {
        uint32_t node = sif_input(graph, type->variables.names.count + i);
        sif_bind(&def->scope, &type->parameters.names.at[i], (sif_value){node, SIF_REAL});
    }
}

/* The number of cards in the statement that starts at `cards`. */
static size_t statement_length(sif_reader *reader, const sif_card *cards, size_t available) {
    reader->line = cards->line;
    if (cards->code[1] == '+') {
        sif_refuse(reader, "the %s card has no %c card to continue", cards->code, cards->code[0]);
    }
    if (cards->code[1] != '\0') {
        sif_refuse_code(reader, cards);
    }
    size_t length = 1;
    while (length < available && sif_has_code(&cards[length], (char[]){cards->code[0], '+'})) {
        length++;
    }
    return length;
}

static bool is_assignment(const sif_card *card) {
    return card->code[0] == 'A' || card->code[0] == 'I' || card->code[0] == 'E';
}

static void read_statement(definition *def, const sif_card *cards, size_t count) {
    char code = cards->code[0];
    if (is_assignment(cards)) {
        sif_assign(&def->scope, cards, count);
    } else if (code == 'F') {
        def->value = sif_formula(&def->scope, cards, count);
    } else if (code == 'G') {
        if (def->slopes == NULL) {
            def->slopes = absent_nodes(def->reader, def->arguments->names.count);
        }
        uint32_t argument =
            def->is_element ? position_of(def->reader, def->arguments, &cards->f2, "variable") : 0;
        def->slopes[argument] = sif_formula(&def->scope, cards, count);
    } else if (code != 'H' && code != 'R') {
        sif_refuse_code(def->reader, cards);
    }
}

static void compile(definition *def) {
    sif_graph *graph = &def->scope.graph;
    size_t variable_count = def->type->variables.names.count;
    uint32_t *outputs = absent_nodes(def->reader, 1 + variable_count);
    uint32_t *gradient = outputs + 1;
    outputs[0] = def->value;
    if (def->slopes == NULL) {
        sif_differentiate(graph, def->value, variable_count, gradient);
    }
    for (size_t i = 0; def->slopes != NULL && i < def->range.count; i++) {
        range_entry entry = def->range.at[i];
        if (def->slopes[entry.internal] != SIF_NONE) {
            gradient[entry.variable] =
                sif_add_product(graph, gradient[entry.variable], sif_constant(graph, entry.weight),
                                def->slopes[entry.internal]);
        }
    }
    for (size_t i = 0; i < variable_count; i++) {
        gradient[i] = gradient[i] == SIF_NONE ? sif_constant(graph, 0) : gradient[i];
    }
    def->type->program =
        sif_compile_type(graph, variable_count, def->type->parameters.names.count, outputs);
}

/* `cards` starts with the type's T card. */
static void define_type(definition *def, sif_card *cards, size_t count) {
    const sif_type *type = def->type;
    const char *name = cards->f2.name.text;
    if (type->program != NULL) {
        sif_refuse(def->reader, "type '%s' is defined twice", name);
    }
    if (!def->is_element && type->variables.names.count != 1) {
        sif_refuse(def->reader, "group type '%s' must have one GV card", name);
    }
    def->arguments = type->internals.names.count > 0 ? &type->internals : &type->variables;
    read_range(def, cards, count);
    bind_inputs(def);
    for (size_t i = 1; i < count;) {
        size_t length = statement_length(def->reader, &cards[i], count - i);
        read_statement(def, &cards[i], length);
        i += length;
    }
    def->reader->line = cards->line;
    if (def->value == SIF_NONE) {
        sif_refuse(def->reader, "type '%s' has no F card", name);
    }
    compile(def);
}

static void declare_temporary(sif_scope *globals, const sif_card *card) {
    sif_reader *reader = globals->graph.reader;
    sif_name name = sif_name_upper(&card->f2.name);
    char code = card->code[0];
    if (code == 'F') {
        sif_refuse(reader, "'%s' is an external Fortran routine, which Secant cannot run",
                   name.text);
    }
    if (code == 'R' || code == 'I' || code == 'L') {
        sif_kind kind = code == 'R' ? SIF_REAL : code == 'I' ? SIF_INTEGER : SIF_LOGICAL;
        sif_bind(globals, &name, (sif_value){SIF_NONE, kind});
    } else if (code != 'M') {
        sif_refuse_code(reader, card);
    }
}

static size_t type_length(const sif_card *cards, size_t available) {
    size_t length = 1;
    while (length < available && cards[length].section == SIF_INDIVIDUALS &&
           !sif_has_code(&cards[length], "T")) {
        length++;
    }
    return length;
}

static void read_part(sif_reader *reader, const sif_cards *cards, sif_family *family,
                      bool is_element) {
    sif_scope globals = {.graph.reader = reader};
    for (size_t i = 0, length = 0; i < cards->count; i += length) {
        sif_card *card = &cards->at[i];
        length = statement_length(reader, card, cards->count - i);
        if (card->section == SIF_TEMPORARIES) {
            declare_temporary(&globals, card);
        } else if (card->section == SIF_GLOBALS && is_assignment(card)) {
            sif_assign(&globals, card, length);
        } else if (card->section == SIF_INDIVIDUALS && card->code[0] == 'T') {
            uint32_t type = sif_table_find(&family->type_names, &card->f2.name);
            if (type == SIF_NONE) {
                sif_refuse(reader, "undefined %s type '%s'", family->noun, card->f2.name.text);
            }
            definition def = {.reader = reader,
                              .type = &family->types.at[type],
                              .is_element = is_element,
                              .scope = {.graph.reader = reader, .globals = &globals},
                              .value = SIF_NONE};
            length = type_length(card, cards->count - i);
            define_type(&def, card, length);
        } else if (card->section == SIF_INDIVIDUALS) {
            sif_refuse(reader, "INDIVIDUALS must start with a T card");
        } else {
            sif_refuse_code(reader, card);
        }
    }
}

static void check_defined(sif_reader *reader, const sif_family *family, int last_line) {
    for (size_t i = 0; i < family->types.count; i++) {
        const sif_type *type = &family->types.at[i];
        if (type->is_used && type->program == NULL) {
            reader->line = type->line;
            sif_refuse(reader,
                       "%s type '%s' has no formulas: the file is cut off at line %d, or they "
                       "are external Fortran",
                       family->noun, family->type_names.names.at[i].text, last_line);
        }
    }
}

static sif_program *compile_product(sif_reader *reader) {
    sif_graph graph = {.reader = reader};
    uint32_t x = sif_input(&graph, 0);
    uint32_t y = sif_input(&graph, 1);
    return sif_compile_type(&graph, 2, 0,
                            (uint32_t[]){sif_binary(&graph, SIF_MULTIPLY, x, y), y, x});
}

void sif_read_formulas(sif_reader *reader, sif_deck *deck, sif_model *model) {
    if (model->product_type != SIF_NONE) {
        model->elements.types.at[model->product_type].program = compile_product(reader);
    }
    read_part(reader, &deck->parts[SIF_ELEMENT_PART], &model->elements, true);
    read_part(reader, &deck->parts[SIF_GROUP_PART], &model->groups, false);
    check_defined(reader, &model->elements, deck->last_line);
    check_defined(reader, &model->groups, deck->last_line);
}
