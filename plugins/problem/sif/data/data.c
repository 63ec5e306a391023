/* Runs the cards of the data part, through their loops. */
#include "data.h"

#include <math.h>

typedef void (*card_handler)(sif_data *, sif_card *);

/* A card, with what can be decided before it is run. */
typedef struct {
    sif_card *card;
    card_handler handle; /* NULL for a DO card */
    size_t end;          /* of a loop: the step after its body */
    sif_card *increment; /* of a loop: its DI card, if any */
} step;

typedef struct {
    sif_data data;
    SIF_ARRAY(step) steps;
    size_t cards_run;
} script;

static void assign_parameter(sif_data *data, sif_card *card) {
    sif_assign_parameter(&data->parameters, card);
}

static void ignore_card(sif_data *data, sif_card *card) { (void)data, (void)card; }

static card_handler handler_of(const sif_card *card) {
    /* Ranges belong to constraints, which are refused; a bound on f does not change f; and before
     * the first section, only parameters have a meaning. */
    static const card_handler handlers[] = {
        [SIF_PREAMBLE] = ignore_card,         [SIF_QMATRIX] = sif_quadratic_card,
        [SIF_VARIABLES] = sif_variables_card, [SIF_GROUPS] = sif_groups_card,
        [SIF_CONSTANTS] = sif_constants_card, [SIF_RANGES] = ignore_card,
        [SIF_BOUNDS] = sif_bounds_card,       [SIF_START_POINT] = sif_start_card,
        [SIF_QUADRATIC] = sif_quadratic_card, [SIF_OBJECT_BOUND] = ignore_card,
        [SIF_ELEMENT_TYPE] = sif_type_card,   [SIF_ELEMENT_USES] = sif_element_uses_card,
        [SIF_GROUP_TYPE] = sif_type_card,     [SIF_GROUP_USES] = sif_group_uses_card,
    };
    return sif_is_parameter_card(card) ? assign_parameter : handlers[card->section];
}

typedef struct {
    size_t steps[SIF_MAX_LOOP_DEPTH];
    size_t depth;
} open_loops;

static void attach_increment(script *run, const open_loops *loops, sif_card *card) {
    for (size_t level = loops->depth; level-- > 0;) {
        step *loop = &run->steps.at[loops->steps[level]];
        if (sif_name_equal(&loop->card->f2.name, &card->f2.name)) {
            loop->increment = card;
            return;
        }
    }
    sif_refuse(run->data.reader, "DI names '%s', which is not an open loop", card->f2.name.text);
}

static void plan_card(script *run, open_loops *loops, sif_card *card) {
    sif_reader *reader = run->data.reader;
    if (sif_has_code(card, "DO")) {
        if (loops->depth == SIF_MAX_LOOP_DEPTH) {
            sif_refuse(reader, "loops nest deeper than the limit of %d", SIF_MAX_LOOP_DEPTH);
        }
        loops->steps[loops->depth++] = run->steps.count;
        SIF_PUSH(reader, run->steps, (step){.card = card});
    } else if (sif_has_code(card, "DI")) {
        attach_increment(run, loops, card);
    } else if (sif_has_code(card, "OD") || sif_has_code(card, "ND")) {
        /* The collection often leaves out the name on an OD card, so it is not checked. */
        size_t depth = card->code[0] == 'O' && loops->depth > 0 ? loops->depth - 1 : 0;
        while (loops->depth > depth) {
            run->steps.at[loops->steps[--loops->depth]].end = run->steps.count;
        }
    } else {
        SIF_PUSH(reader, run->steps, (step){.card = card, .handle = handler_of(card)});
    }
}

static void plan(script *run, const sif_cards *cards) {
    open_loops loops = {0};
    for (size_t i = 0; i < cards->count; i++) {
        if (loops.depth > 0 && cards->at[i].section != cards->at[i - 1].section) {
            break;
        }
        run->data.reader->line = cards->at[i].line;
        plan_card(run, &loops, &cards->at[i]);
    }
    if (loops.depth > 0) {
        const sif_card *card = run->steps.at[loops.steps[loops.depth - 1]].card;
        run->data.reader->line = card->line;
        sif_refuse(run->data.reader, "the loop over %s has no OD or ND card in its section",
                   card->f2.name.text);
    }
}

static void count_card(script *run) {
    sif_reader *reader = run->data.reader;
    if (++run->cards_run > reader->limits->cards_run) {
        sif_refuse(reader, "the loops run more cards than the limit of %zu",
                   reader->limits->cards_run);
    }
}

static void check_passes(sif_reader *reader, const sif_card *card, int64_t passes, int64_t outer) {
    if (passes > (int64_t)reader->limits->loop_passes) {
        sif_refuse(reader, "the loop over %s has %lld passes, more than the limit of %zu",
                   card->f2.name.text, (long long)passes, reader->limits->loop_passes);
    }
    if (passes * outer > (int64_t)reader->limits->nested_passes) {
        sif_refuse(reader,
                   "the loop over %s and those around it have %lld passes, more than the limit "
                   "of %zu",
                   card->f2.name.text, (long long)passes * outer, reader->limits->nested_passes);
    }
}

static void run_steps(script *run, size_t first, size_t end, int64_t outer_passes);

/* `outer_passes` is the product of the passes left to the loops around this one. It lets a nest
 * that is too large be refused before it is run. */
static void run_loop(script *run, size_t index, int64_t outer_passes) {
    const step *loop = &run->steps.at[index];
    sif_parameters *parameters = &run->data.parameters;
    int64_t first = sif_integer(parameters, &loop->card->f3);
    int64_t span = sif_integer(parameters, &loop->card->f5) - first;
    int64_t increment = 1;
    if (loop->increment != NULL) {
        run->data.reader->line = loop->increment->line;
        increment = sif_integer(parameters, &loop->increment->f3);
        if (increment == 0) {
            sif_refuse(run->data.reader, "the loop over %s has an increment of zero",
                       loop->card->f2.name.text);
        }
        run->data.reader->line = loop->card->line;
    }
    int64_t passes = (span + increment) / increment;
    check_passes(run->data.reader, loop->card, passes, outer_passes);
    for (int64_t pass = 0; pass < passes; pass++) {
        count_card(run);
        sif_set_integer(parameters, &loop->card->f2, first + pass * increment);
        run_steps(run, index + 1, loop->end, outer_passes * (passes - pass));
    }
}

static void run_steps(script *run, size_t first, size_t end, int64_t outer_passes) {
    for (size_t i = first; i < end;) {
        const step *next = &run->steps.at[i];
        run->data.reader->line = next->card->line;
        count_card(run);
        if (next->handle != NULL) {
            next->handle(&run->data, next->card);
            i++;
        } else {
            run_loop(run, i, outer_passes);
            i = next->end;
        }
    }
}

void sif_read_data(sif_reader *reader, sif_deck *deck, sif_model *model) {
    *model = (sif_model){
        .elements = {.noun = "element", .default_type = SIF_NONE},
        .groups = {.noun = "group", .default_type = SIF_NONE},
        .product_type = SIF_NONE,
    };
    script run = {.data = {.reader = reader,
                           .model = model,
                           .parameters.reader = reader,
                           .defaults.upper = INFINITY,
                           .quadratic_group = SIF_NONE}};
    plan(&run, &deck->parts[SIF_DATA_PART]);
    run_steps(&run, 0, run.steps.count, 1);
    reader->line = deck->data_end;
    sif_finish_data(&run.data);
}
