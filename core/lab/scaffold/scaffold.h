/* Writes a working plugin, its build file and a config that races it. */
#ifndef SECANT_SCAFFOLD_SCAFFOLD_H
#define SECANT_SCAFFOLD_SCAFFOLD_H

#include <secant/registry.h>

typedef struct {
    secant_kind kind;
    const char *key;       /* the kind's name, or "use" */
    const char *extension; /* ".c", ".lua" or ".py" */
    bool is_script;        /* it needs no build */
    const char *folder;
    const char *name;
    const char *source; /* the plugin's file, in the folder */
    const char *plugin; /* what a config or `check` is given, from the folder */
} scaffold;

/* Makes the folder, and prints the name of each file. It overwrites nothing. */
secant_code scaffold_write(const scaffold *plan, secant_registry *registry, secant_error *error);

#endif
