/* What the engine and the sweeps both ask of a run's status. */
#ifndef SECANT_SUPPORT_STATUS_H
#define SECANT_SUPPORT_STATUS_H

#include <secant/types.h>

#include <stdbool.h>

/* Whether the status tells of an accident, and not of what the method can do. */
static inline bool status_is_failure(secant_status status) {
    return status == SECANT_TIMEOUT || status == SECANT_CRASHED || status == SECANT_ERROR ||
           status == SECANT_CANCELLED;
}

#endif
