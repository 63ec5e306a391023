/* The kinds of plugin. */
#include "registry/registry.h"

const char *secant_kind_name(secant_kind kind) {
    static const char *const names[KIND_COUNT] = {
        "init",  "update",  "subproblem", "radius",      "problem",    "solver",
        "pairs", "scaling", "first_step", "eigenvalues", "projection", "preconditioner"};
    return (size_t)kind < KIND_COUNT ? names[kind] : NULL;
}

static const char *missing_of_update(const secant_plugin *plugin) {
    if (plugin->lean && !(plugin->first_loop && plugin->second_loop)) {
        return plugin->first_loop ? "second_loop" : "first_loop";
    }
    return plugin->update ? NULL : "update";
}

const char *kind_missing_function(const secant_plugin *plugin) {
    switch (plugin->kind) {
    case SECANT_INIT:
        return plugin->init ? NULL : "init";
    case SECANT_UPDATE:
        return missing_of_update(plugin);
    case SECANT_SUBPROBLEM:
        return plugin->subproblem ? NULL : "subproblem";
    case SECANT_RADIUS:
        return plugin->radius ? NULL : "radius";
    case SECANT_PROBLEM:
        return !plugin->start ? "start" : plugin->evaluate ? NULL : "evaluate";
    case SECANT_PAIRS:
        return plugin->revise ? NULL : "revise";
    case SECANT_SCALING:
        return plugin->scaling ? NULL : "scaling";
    case SECANT_FIRST_STEP:
        return plugin->first_step ? NULL : "first_step";
    case SECANT_EIGENVALUES:
        return plugin->eigenvalues ? NULL : "eigenvalues";
    case SECANT_PROJECTION:
        return plugin->projection ? NULL : "projection";
    case SECANT_PRECONDITIONER:
        return !plugin->precondition ? "precondition" : plugin->apply ? NULL : "apply";
    default:
        return plugin->solve ? NULL : "solve";
    }
}
