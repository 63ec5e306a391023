/* The `report` table of a config, held as JSON. The command line's options take the same keys. */
#ifndef SECANT_ANALYSIS_SPEC_H
#define SECANT_ANALYSIS_SPEC_H

#include "analysis/analysis.h"
#include "analysis/pool.h"

#include <jansson.h>

/* Parses and checks a `report` table. With NULL for `names`, any name passes. */
json_t *spec_parse(const char *json, const analysis_names *names, secant_error *error);

/* Checks options from the command line, and names the one at fault as "--key". */
secant_code spec_check_options(json_t *options, const analysis_names *names, secant_error *error);

/* A list of names may be given as one name. */
size_t spec_name_count(const json_t *list);
const char *spec_name(const json_t *list, size_t index);

const char *spec_text(const json_t *object, const char *key, const char *fallback);
double spec_number(const json_t *object, const char *key, double fallback);

/* A text of the spec's as a label (text/label.h), with formulas if the spec has `math`. The
 * fallback stands for a value that is missing, and is never searched for formulas. */
const char *spec_as_label(const json_t *spec, const json_t *value, const char *fallback,
                          memory_pool *pool);

static inline const char *spec_label(const json_t *spec, const char *key, const char *fallback,
                                     memory_pool *pool) {
    return spec_as_label(spec, json_object_get(spec, key), fallback, pool);
}

/* The value that a table keyed by methods' names holds for one, in any letter case; or NULL. */
json_t *spec_for_method(json_t *table, const char *name);

/* The key that the value of `setting` names: "m" is the field's word for "memory". */
const char *spec_setting_key(const char *typed);

/* Puts `keys` into the spec. Either of gtol and tau displaces the other. */
void spec_override(json_t *spec, json_t *keys);

/* A figure's or table's own keys over those of the report. The caller owns the result. */
json_t *spec_inherit(json_t *report, json_t *item);

/* Whether the name is the pattern, in any letter case, with * for any run of characters. */
bool spec_matches(const char *pattern, const char *name);

/* The same for a transform, whose numbers may be spelt in any way, and whose "=true" may go. */
bool spec_matches_transform(const char *pattern, const char *transform);

#endif
