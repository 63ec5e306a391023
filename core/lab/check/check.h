/* Tries a plugin against the contract of its kind, on seeded cases. */
#ifndef SECANT_CHECK_CHECK_H
#define SECANT_CHECK_CHECK_H

#include <secant/registry.h>

typedef enum { VERDICT_OK, VERDICT_NOTE, VERDICT_FAIL } check_verdict;

enum { CHECK_MAX_FINDINGS = 24, CHECK_MAX_UNTESTED = 8, CHECK_CASE_SIZE = 160 };

/* How one property fared. A note is about something that is allowed, but seldom meant. */
typedef struct {
    char property[64];
    check_verdict verdict;
    size_t cases, broken;
    char detail[SECANT_MESSAGE_SIZE + CHECK_CASE_SIZE]; /* of the first case that broke it */
} check_finding;

typedef struct {
    size_t count;
    check_finding findings[CHECK_MAX_FINDINGS];
    size_t untested_count;
    const char *untested[CHECK_MAX_UNTESTED]; /* what a pass does not vouch for */
} check_report;

typedef struct {
    secant_registry *registry;
    secant_request request; /* each case chooses its own n and memory */
    const double *point;    /* for a problem: where to check it, or NULL */
    double max_seconds;
} check_subject;

/* The plugin runs in a child process, so a crash, an exit or a hang is a finding like any other.
 * SECANT_OK says that the check took place; a plugin that refuses its file or settings cannot be
 * checked. */
secant_code check_plugin(const check_subject *subject, check_report *report, secant_error *error);

bool check_passed(const check_report *report);

#endif
