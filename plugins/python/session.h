/* One plugin's talk with its interpreter. A message is a letter, then texts that each end with a
 * null byte; f, x, g and the bounds lie in shared memory. secant_bridge/link.py is the other end.
 */
#ifndef SECANT_PYTHON_SESSION_H
#define SECANT_PYTHON_SESSION_H

#include "interpreter.h"

enum { MESSAGE_BYTES = 8192 };

typedef enum {
    NO_MESSAGE = 0, /* the run has been failed */
    /* To Python. */
    BEGIN = 'B', /* the role, n, m, the seed, and each setting's name and value */
    GO_ON = 'G', /* a problem is to evaluate x; a solver has its start point or its answer */
    STOP = 'S',  /* the answer to a solver whose run has ended */
    QUIT = 'Q',
    TRUE_F = 'T', /* a problem is to give f at x without its noise */
    APPLY = 'A',  /* a problem is to do its preconditioner's operation to v, in the place of g */
    MATRIX = 'M', /* a problem is to put its M or its Jacobian at x after the vectors */
    /* From the side that asks, with v in the place of g; the answer has Hv there. */
    PRODUCT = 'H',
    /* From Python. */
    READY = 'R',    /* n; and a problem's family, or "bounds" if a solver takes them */
    VALUE = 'V',    /* a problem's answer */
    EVALUATE = 'E', /* a solver asks for the wanted parts of an evaluation at x */
    ITERATE = 'I',  /* a solver's new x, with its f and g */
    DONE = 'D',     /* what the solver said as it returned */
    FACT = 'F',     /* a key and its value, for `describe` */
    /* From Python at any time; session_receive attends to them. */
    PROCESS = 'P', /* the one that now does the work */
    USES = 'U',    /* a secant_use, and a path */
    FAILURE = 'X', /* its message */
    ENDED = 'Z'    /* the status of waitpid for the run's process */
} message_kind;

/* The numbers before the vectors, as in link.py. */
typedef struct {
    double f;
    double has_bounds;            /* 1 if they are filled in */
    double has_hessp, has_true_f; /* of a problem */
    double wanted;                /* by a solver: SECANT_VALUE, SECANT_GRADIENT or their sum */
    /* What a solver has taken from earlier evaluations since its last message. */
    double late_values, late_gradients;
    /* A problem's preconditioner: those fields of the struct, and which functions it has. */
    double operations, is_fixed, has_matrix, has_jacobian;
    double operation; /* for APPLY */
    /* After MATRIX: its values, and if it is sparse its starts and its indices, in that order. */
    double rows, value_count, is_sparse;
} shared_numbers;

/* A plugin's state. */
typedef struct {
    secant_context *context;
    interpreter *python;
    bool answered, ended;
    bool has_failed; /* Python then answers nothing but QUIT */
    shared_numbers *numbers;
    double *x, *g, *lower, *upper;
    size_t mapped;
    void *matrix_map;
    size_t matrix_mapped;
    char message[MESSAGE_BYTES + 2]; /* the last */
    const char *texts[2];            /* within it; empty if it has fewer */
} session;

/* Starts a run of the file: sets context->n for a problem, and maps the vectors. */
bool session_open(secant_context *context);

/* Its interpreter stays, with at most `others` idle ones. */
void session_close(session *talk, size_t others);

void session_send(const session *talk, message_kind kind);
message_kind session_receive(session *talk);

/* Reads the answer to MATRIX, which lasts until the next. False if it has failed the run. */
bool session_matrix(session *talk, secant_matrix *matrix);

/* A plugin's `describe`. It reads the file's text, and runs none of it. */
bool session_describe(secant_context *context, secant_fact_sink emit, void *sink);

#endif
