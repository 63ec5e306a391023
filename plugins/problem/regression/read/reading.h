/* What the readers of the two formats share. */
#ifndef SECANT_REGRESSION_READING_H
#define SECANT_REGRESSION_READING_H

#include "../dataset.h"
#include "numbers.h"

#include <secant/plugin.h>

enum { FIND_HEADER = -1 };

/* What a # means at the start of a table's row. */
typedef enum { HASH_AUTO, HASH_COMMENT, HASH_TEXT } hash_meaning;

/* Comments that look like rows of data. */
typedef struct {
    size_t count, first_line;
} commented_rows;

/* The parameters that say how to read a file. */
typedef struct {
    const char *path;
    model_kind model;
    const char *target, *ignore; /* NULL if not given */
    char separator, decimal;     /* 0 to find it out */
    long header;                 /* its line, 0 for none, or FIND_HEADER */
    bool skip_incomplete;
    hash_meaning hash;
} read_request;

typedef struct {
    secant_context *context;
    const read_request *request;
    const char *text;
    char *unquoted; /* for the row_reader; labels may lie in it */
    dataset *data;
    commented_rows commented;
    struct label **labels; /* in the order of first use; there are data->classes */
    void *label_tree;
} reading;

/* Fails the run with a message that names the file and, unless it is 0, the line. */
bool reading_fail(const reading *file, size_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Every function of a reading returns false once it has failed the run. */
bool targets_add(reading *file, cell text, notation style, size_t line);
bool targets_finish(reading *file);
void targets_free(reading *file);

/* Whether the first row's label is a word that no other row has, as a header's would be. */
bool targets_start_alone(const reading *file);

bool libsvm_recognise(const char *text);
bool libsvm_read(reading *file);
bool table_read(reading *file);

#endif
