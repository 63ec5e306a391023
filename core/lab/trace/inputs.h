/* A run's inputs: the files that its Lua or Python code read, or looked for in vain. They are kept
 * as text, with a line "CONTENT ROLE PLACE" for each, in the order of first use. */
#ifndef SECANT_TRACE_INPUTS_H
#define SECANT_TRACE_INPUTS_H

#include "trace/identity.h"

#include <glib.h>

/* As a line spells them. A problem's code and data are told apart for its family's sake. */
#define ROLE_METHOD "method"
#define ROLE_PROBLEM "problem"
#define ROLE_DATA "data"

typedef struct {
    digest content; /* 0 for a file that was missing */
    const char *role, *place;
} run_input;

/* Reads the lines one by one: set `rest` to the text, and each inputs_next gives an `input`. */
typedef struct {
    const char *rest; /* NULL is empty */
    run_input input;
    char line[3 * PATH_MAX + 64];
} inputs_reader;

bool inputs_next(inputs_reader *reader);
void inputs_append(GString *text, const run_input *input);

/* What a run's id has over its planned id; 0 if it has no inputs. */
digest inputs_digest(const char *text);

/* What identifies a problem, from its content and the inputs of a run of it. */
digest inputs_problem_id(digest content, const char *text);

/* Appends a space and the name of each data file. */
void inputs_name_data(const char *text, GString *names);

#endif
