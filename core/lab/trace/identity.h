/* A run's planned id: a hash of all that is known to decide its result before it runs. Files enter
 * it by their content. inputs.h adds the files that the run then reads. */
#ifndef SECANT_TRACE_IDENTITY_H
#define SECANT_TRACE_IDENTITY_H

#include "trace/digest.h"

#include <secant/registry.h>

/* Remembers the files that it has hashed. */
typedef struct identity identity;

/* `folder` is the config's, and absolute; NULL if there is no config. */
identity *identity_create(const char *folder);
void identity_destroy(identity *known);

/* The engine, the settings and the plugins of a checked method. */
secant_code identity_method(identity *known, const secant_method *method, digest *result,
                            secant_error *error);

typedef struct {
    digest content; /* its file, parameters and any compiled code of the user's */
    digest build;   /* with Secant's own code, which other releases do not share */
} problem_digests;

/* The context may have skipped `create`. */
secant_code identity_problem(identity *known, const secant_context *problem, problem_digests *found,
                             secant_error *error);

/* Extends `sum` by a file's content. */
secant_code identity_file(identity *known, const char *path, digest *sum, secant_error *error);

digest identity_start(size_t n, const double *x);
digest identity_run(digest problem, digest method, uint64_t seed);

/* Whether it is compiled code that did not come with Secant. */
bool identity_is_foreign(const secant_plugin *plugin);

/* Whether it runs the user's Python; the second, Lua too. */
bool identity_runs_python(const secant_plugin *plugin);
bool identity_runs_script(const secant_plugin *plugin);

/* A setting's value is taken for a data file if it is no number, has a dot or a slash, and names a
 * regular file. That file's name and content then stand for the value. If the `reader` is compiled,
 * and so cannot be watched, a bare word may be a file too. It may be NULL. */
bool identity_may_be_file(const secant_plugin *reader, const char *value);
bool identity_is_data(const secant_plugin *reader, const char *value);

/* Whether a file no longer has the content with which it entered an id. */
bool identity_changed(identity *known, const char *path);

/* The digest of a file as it is now; 0 unless it is a regular file that can be read. */
digest identity_content(identity *known, const char *path);

/* The same, or the one with which it first entered an id. */
digest identity_first_content(identity *known, const char *path);

/* A place is a path as it is stored: one word, and relative to the config if it lies below it, so
 * that a copied project looks at its own files. The caller frees both. */
char *identity_place(const identity *known, const char *path);
char *identity_path(const identity *known, const char *place);

#endif
