/* The user's Python, as a process that serves the runs of one file. It is kept between runs, so
 * that it imports once; secant_bridge/server.py gives each run a clean state. */
#ifndef SECANT_PYTHON_INTERPRETER_H
#define SECANT_PYTHON_INTERPRETER_H

#include <secant/plugin.h>

#include <sys/types.h>

typedef struct interpreter {
    struct interpreter *next; /* among the idle ones */
    char *key;                /* the program, the working folder and the file */
    pid_t owner, process;     /* the second is 0 once it has been reaped */
    int socket, memory;       /* for messages, and for vectors */
    int lifeline;             /* when this closes, the kernel kills the process and its group */
} interpreter;

/* The program that SECANT_PYTHON names, or else python3. */
const char *interpreter_program(void);

/* An idle one for context->source, or a new one. NULL after it has failed the run. */
interpreter *interpreter_take(secant_context *context);

/* Keeps it for a later run, with at most `most` others. */
void interpreter_keep(interpreter *python, size_t most);

bool interpreter_has_ended(const interpreter *python);

/* Kills it and all that it started, and returns its status of waitpid. */
int interpreter_kill(interpreter *python);

void interpreter_destroy(interpreter *python);

#endif
