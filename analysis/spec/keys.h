/* The keys that a `report` table may hold. */
#ifndef SECANT_ANALYSIS_KEYS_H
#define SECANT_ANALYSIS_KEYS_H

typedef enum {
    VALUE_TEXT,
    VALUE_LABEL, /* text that may hold formulas */
    VALUE_SETTING,
    VALUE_NUMBER,
    VALUE_BOOLEAN,
    VALUE_FILE_NAME,
    VALUE_CHOICE,
    VALUE_POSITIVE,
    VALUE_FACTOR,
    VALUE_SHARE,
    VALUE_WHOLE,
    VALUE_METHOD,
    VALUE_METHODS,
    VALUE_PROBLEMS,
    VALUE_TRANSFORMS,
    VALUE_TABLE,     /* a table with the keys `inner` */
    VALUE_ITEMS,     /* a list of such tables */
    VALUE_BY_METHOD, /* for each method's name, such a table, or a label if `inner` is NULL */
} value_type;

typedef struct spec_key {
    const char *name;
    value_type type;
    const char *const *choices;
    const struct spec_key *inner;
} spec_key;

/* Ends with {0}, as does each `inner`. */
extern const spec_key report_keys[];

#endif
