/* The library's fixed texts. */
#include <secant/secant.h>

const char *secant_status_name(secant_status status) {
    static const char *const names[] = {
        [SECANT_CONVERGED] = "converged",
        [SECANT_MAX_ITERATIONS] = "max_iterations",
        [SECANT_MAX_EVALUATIONS] = "max_evaluations",
        [SECANT_RADIUS_TOO_SMALL] = "radius_too_small",
        [SECANT_LINE_SEARCH_FAILED] = "line_search_failed",
        [SECANT_NOT_FINITE] = "not_finite",
        [SECANT_TIMEOUT] = "timeout",
        [SECANT_CRASHED] = "crashed",
        [SECANT_ERROR] = "error",
        [SECANT_CANCELLED] = "cancelled",
        [SECANT_AT_PRECISION] = "at_precision",
        [SECANT_STALLED] = "stalled",
        [SECANT_UNBOUNDED] = "unbounded",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : NULL;
}

bool secant_status_is_success(secant_status status) {
    return status == SECANT_CONVERGED || status == SECANT_AT_PRECISION;
}

const char *secant_code_message(secant_code code) {
    static const char *const messages[] = {
        [SECANT_OK] = "no error",
        [SECANT_BAD_INPUT] = "bad input",
        [SECANT_BAD_PLUGIN] = "a plugin cannot be loaded",
        [SECANT_NO_MEMORY] = "out of memory",
        [SECANT_FAILED] = "a failure at run time",
        [SECANT_HELPER_DIED] = "a plugin's helper process crashed",
    };
    return (size_t)code < sizeof messages / sizeof *messages ? messages[code] : "an unknown error";
}

const char *secant_version(void) { return SECANT_VERSION; }
