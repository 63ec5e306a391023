/* A method's plugins, outside a run. */
#ifndef SECANT_SINGLE_PARTS_H
#define SECANT_SINGLE_PARTS_H

#include <secant/registry.h>

/* Starts and stops those plugins of a checked method that `chosen` picks. That runs a script's file
 * and checks its options. A Python solver's imports are then done, and take none of a run's time.
 */
secant_code parts_try(secant_registry *registry, const secant_method *method,
                      bool (*chosen)(const secant_plugin *plugin), uint64_t seed,
                      secant_error *error);

/* Whether a checked method takes bounds. A solver that reads a file is started to find out; if it
 * cannot start, its runs will say why. */
bool parts_take_bounds(secant_registry *registry, const secant_method *method, uint64_t seed);

#endif
