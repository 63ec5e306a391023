/* The lists here describe bytes that have been released, and so never change. */
#include "state/unnamed.h"

#include "state/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RELEASED_LAYOUT = 3, MARKS = 34, MOST_TRACED = 32, NAME_BYTES = 64, SETTING_BYTES = 512 };

/* A list has a word for each member in turn: its type, a colon and its name. The types are d for a
 * double, i for a 64-bit integer, w for a 32-bit one and b for a bool. A number is padding, or the
 * bytes of members that are not needed. */
static const char RUN[] =
    "8 i:run.iteration i:run.evaluations d:run.f d:run.gnorm d:run.radius d:run.rho b:run.accepted "
    "b:run.exact 6 d:run.zeta d:run.zeta_c d:run.sy d:run.sbs i:rows i:evaluations "
    "i:evaluations_reported d:first_gnorm d:noise.f d:noise.slope d:noise.f_there "
    "i:noise.evaluations b:beyond_single i:last_outside";
static const char CAREFUL[] =
    "i:progress.marks_made i:progress.rejections w:examination.ground 4 d:probe.reach "
    "d:probe.ahead.f d:probe.ahead.slope d:probe.ahead.change d:probe.descent d:probe.mean "
    "d:probe.rise d:probe.bend d:probe.curvature d:probe.slope_error d:probe.rise_error "
    "i:careful.next_examination i:careful.next_review i:careful.next_noise "
    "d:careful.fall_at_last_look";
static const char SOLVER[] =
    "24 d:row.f 8 d:row.radius d:row.rho d:row.step_norm b:row.accepted 7 d:row.zeta d:row.zeta_c "
    "d:row.sigma d:row.lambda_min d:row.lambda_max d:row.pairs d:row.rank 48 b:radius_holds "
    "i:refusals.iterations i:refusals.offers d:refusals.last d:rejections.longest "
    "b:rejections.lost b:rejections.outside 2 w:rejections.contradictions d:gnorm";

static double take_number(tape *from, char type) {
    union {
        double d;
        int64_t i;
        int32_t w;
        uint8_t b;
    } value = {0};
    tape_move(from, &value, type == 'b' ? sizeof value.b : type == 'w' ? sizeof value.w : 8);
    return type == 'd' ? value.d : type == 'i' ? (double)value.i : type == 'w' ? value.w : value.b;
}

static void convert_members(tape *from, const char *list, named_fields *to) {
    char word[NAME_BYTES];
    for (int length = 0; sscanf(list, "%63s%n", word, &length) == 1; list += length) {
        if (word[1] == ':') {
            double value = take_number(from, word[0]);
            named_real(to, word + 2, &value);
        } else {
            tape_advance(from, strtoul(word, NULL, 10));
        }
    }
}

static void convert_doubles(tape *from, const char *name, size_t count, named_fields *to) {
    void *bytes = tape_advance(from, count * sizeof(double)); /* which need not be aligned */
    named_bytes(to, name, bytes, bytes ? count * sizeof(double) : 0);
}

static void write_setting(named_fields *to, const char *key, const char *value) {
    tape_move(to->on, (char *)key, strlen(key));
    tape_move(to->on, (char *)value, strlen(value) + 1);
}

/* The choices for bounds were the engine's, and are now those of the projection `subspace`. */
static void convert_settings(tape *from, named_fields *to) {
    static const char *const moved[][2] = {{"face_share = ", "projection.share = "},
                                           {"faces = ", "projection.faces = "}};
    named_begin(to, "settings");
    write_setting(to, "projection = ", "subspace");
    uint64_t length = 0;
    while (TAPE_MOVE(from, length) && length > 0 && length < SETTING_BYTES) {
        char text[SETTING_BYTES] = {0};
        tape_move(from, text, length);
        write_setting(to, "", text);
        for (size_t i = 0; i < sizeof moved / sizeof *moved; i++) {
            if (strncmp(text, moved[i][0], strlen(moved[i][0])) == 0) {
                write_setting(to, moved[i][1], text + strlen(moved[i][0]));
            }
        }
    }
    named_end(to);
}

/* Some runs kept only the products of the two-loop recursion current, and the bytes do not say
 * which. The others are measured again when they are needed. */
static void convert_products(tape *from, size_t pairs, named_fields *to) {
    const size_t g = 2 * pairs;
    convert_doubles(from, "products", (g + 1) * (g + 2) / 2, to);
    named_begin(to, "products.current");
    for (size_t c = 0; c <= g; c++) {
        for (size_t other = 0; other <= c; other++) {
            const bool with_s = other < pairs && c >= pairs && (c == g || other >= c - pairs);
            uint8_t is_current = with_s || (c == other && (c == 0 || c == pairs));
            TAPE_MOVE(to->on, is_current);
        }
    }
    named_end(to);
}

static void convert_precision(tape *from, size_t pairs, size_t memory, named_fields *to) {
    double safe_steps = take_number(from, 'i');
    double units[2 * SECANT_MAX_MEMORY];
    for (size_t c = 0; c < 2 * pairs; c++) {
        units[c] = safe_steps > (double)memory ? take_number(from, 'd') : 1;
    }
    named_real(to, "precision.safe_steps", &safe_steps);
    named_reals(to, "precision.units", units, 2 * pairs);
}

static void convert_marks(tape *from, named_fields *to) {
    static const char *const names[] = {"progress.iterations", "progress.steps", "progress.f",
                                        "progress.gnorm"};
    double members[4][MARKS];
    for (size_t i = 0; i < 4 * MARKS; i++) {
        members[i % 4][i / 4] = take_number(from, "iidd"[i % 4]);
    }
    for (size_t member = 0; member < 4; member++) {
        named_reals(to, names[member], members[member], MARKS);
    }
}

static void convert_traced(tape *from, named_fields *to) {
    const double saved = take_number(from, 'i');
    size_t count = saved >= 0 && saved <= MOST_TRACED ? (size_t)saved : 0;
    double values[MOST_TRACED];
    double held[MOST_TRACED];
    char names[MOST_TRACED][NAME_BYTES] = {{0}};
    for (size_t i = 0; i < count; i++) {
        values[i] = take_number(from, 'd');
        held[i] = take_number(from, 'b');
        tape_move(from, names[i], NAME_BYTES - 1);
    }
    named_size(to, "traced.count", &count);
    named_reals(to, "traced.values", values, count);
    named_reals(to, "traced.held", held, count);
    named_bytes(to, "traced.names", names, count * NAME_BYTES);
}

bool unnamed_convert(const secant_state *state, size_t memory, bool is_careful, named_fields *to) {
    tape from = state_whole(state)->rest;
    uint64_t digest = 0;
    if (take_number(&from, 'i') != RELEASED_LAYOUT || !TAPE_MOVE(&from, digest)) {
        return false;
    }
    named_bytes(to, "variables", &digest, sizeof digest);
    convert_settings(&from, to);
    convert_doubles(&from, "g", state->n, to);
    convert_doubles(&from, "x0", state->n, to);
    convert_products(&from, state->pairs, to);
    convert_precision(&from, state->pairs, memory, to);
    convert_members(&from, RUN, to);
    if (is_careful) {
        convert_marks(&from, to);
        convert_members(&from, CAREFUL, to);
    }
    convert_traced(&from, to);
    convert_members(&from, SOLVER, to);
    if (!from.failed) {
        named_bytes(to, UNNAMED_PLUGINS, from.bytes + from.used, from.room - from.used);
    }
    return true;
}
