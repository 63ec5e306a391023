/* A config's `transforms`, and the flag that stands for one entry. */
#ifndef SECANT_CONFIG_TRANSFORMS_H
#define SECANT_CONFIG_TRANSFORMS_H

#include "transform/transform.h"

#include <glib.h>
#include <jansson.h>

secant_code transforms_read_entry(const json_t *entry, const char *place,
                                  problem_transform *transform, secant_error *error);

/* Appends each distinct problem_transform of the list. NULL stands for the problem itself. */
secant_code transforms_read(const json_t *list, GArray *transforms, secant_error *error);

#endif
