/* Types shared by programs that call Secant and by its plugins. */
#ifndef SECANT_TYPES_H
#define SECANT_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SECANT_API __attribute__((visibility("default")))

enum {
    SECANT_MAX_MEMORY = 128,      /* stored pairs */
    SECANT_MAX_TRACE_VALUES = 32, /* values that the plugins of one run add to its trace */
    SECANT_MESSAGE_SIZE = 1024
};

/* Whether a call could do its work. How a run ended is a secant_status. */
typedef enum secant_code {
    SECANT_OK = 0,
    SECANT_BAD_INPUT,  /* an unknown name, a value out of range, a malformed file */
    SECANT_BAD_PLUGIN, /* a plugin that cannot be loaded */
    SECANT_NO_MEMORY,
    SECANT_FAILED /* a failure at run time */
} secant_code;

/* Filled by a call that fails. Every function accepts NULL in its place. */
typedef struct secant_error {
    secant_code code;
    char message[SECANT_MESSAGE_SIZE];
} secant_error;

typedef enum secant_status {
    SECANT_CONVERGED = 0,
    SECANT_MAX_ITERATIONS,
    SECANT_MAX_EVALUATIONS,
    SECANT_RADIUS_TOO_SMALL,
    SECANT_LINE_SEARCH_FAILED,
    SECANT_NOT_FINITE,
    SECANT_TIMEOUT,
    SECANT_CRASHED, /* set by a supervisor, such as a sweep; a solve never returns it */
    SECANT_ERROR,
    SECANT_CANCELLED
} secant_status;

/* The type of a setting. A boolean is held as 0 or 1, a choice as its index. */
typedef enum secant_type {
    SECANT_REAL = 0,
    SECANT_INTEGER,
    SECANT_BOOLEAN,
    SECANT_CHOICE,
    SECANT_TEXT /* a plugin's name, or a setting that its plugin does not declare */
} secant_type;

/* A setting or a problem's parameter, as a user types it. */
typedef struct secant_setting {
    const char *name;
    const char *value;
} secant_setting;

#endif
