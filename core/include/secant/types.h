/* Types shared by programs that call Secant and by its plugins. */
#ifndef SECANT_TYPES_H
#define SECANT_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SECANT_API __attribute__((visibility("default")))

/* Whether a struct reaches as far as a field: one from an older program may not. */
#define SECANT_HAS(pointer, field)                                                                 \
    ((pointer)->size > (size_t)((const char *)&(pointer)->field - (const char *)(pointer)))

enum {
    SECANT_MAX_MEMORY = 128,      /* stored pairs */
    SECANT_MAX_TRACE_VALUES = 32, /* values that the plugins of one run add to its trace */
    SECANT_MAX_CHAIN = 16,        /* rules for the pairs, in one method */
    SECANT_MESSAGE_SIZE = 1024
};

/* Whether a call could do its work. How a run ended is a secant_status. */
typedef enum secant_code {
    SECANT_OK = 0,
    SECANT_BAD_INPUT,  /* an unknown name, a value out of range, a malformed file */
    SECANT_BAD_PLUGIN, /* a plugin that cannot be loaded */
    SECANT_NO_MEMORY,
    SECANT_FAILED,     /* a failure at run time */
    SECANT_HELPER_DIED /* a process that was working for a plugin crashed */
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
    SECANT_CRASHED, /* a sweep's worker died, or a plugin's helper process did */
    SECANT_ERROR,
    SECANT_CANCELLED,
    /* Of the stopping rules, only `careful` gives these. */
    SECANT_AT_PRECISION, /* a success: the noise in f and g allows no more */
    SECANT_STALLED,
    SECANT_UNBOUNDED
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
