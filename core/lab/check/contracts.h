/* What a contract asks of one answer, whether the case is made up or comes from a run. */
#ifndef SECANT_CHECK_CONTRACTS_H
#define SECANT_CHECK_CONTRACTS_H

#include "check/examiner.h"

/* Of the functions in those runs that the check makes up. */
enum { CHECK_MOST_VARIABLES = 40 };

/* radius.c. A rule answers for the change in Δ only if that Δ was its own choice. */
void contract_judge_verdict(examiner *exam, secant_contract contract, const secant_trial *trial,
                            const secant_verdict *verdict, bool answers_for_radius);

/* subproblem.c. Returns whether the step is fit to be compared with another. */
bool contract_judge_step(examiner *exam, const secant_context *solver, const secant_model *model,
                         double radius, const secant_step *step);

/* witness.c. Returns a name for the subject, under which the kinds that it fills are held to their
 * contracts within runs; or NULL if the check cannot go on. */
const char *witness_subject(examiner *exam, const bool *fills);

/* Whether its preconditioner has offered an M in some run. */
bool witness_has_seen_m(void);

/* Adds to the report's list of what the check has left out. The text must be a literal, since the
 * parent process reads it. */
static inline void exam_leaves_out(examiner *exam, const char *what) {
    check_report *report = &exam->report;
    size_t i = 0;
    while (i < report->untested_count && report->untested[i] != what) {
        i++;
    }
    if (i == report->untested_count && i < CHECK_MAX_UNTESTED) {
        report->untested[report->untested_count++] = what;
    }
}

#endif
