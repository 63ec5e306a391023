/* A run's record: what `solve --json` prints, and a row of /runs. */
#ifndef SECANT_TRACE_RECORD_H
#define SECANT_TRACE_RECORD_H

#include "trace/inputs.h"

#include <glib.h>
#include <jansson.h>
#include <secant/registry.h>

/* The limits in force, which may depend on n. */
typedef struct {
    double iterations, evaluations, memory;
} run_limits;

enum { FAMILY_SIZE = 256 };

typedef struct {
    char id[DIGEST_TEXT_SIZE];
    char problem_id[DIGEST_TEXT_SIZE], start_id[DIGEST_TEXT_SIZE]; /* empty if unknown */
    const char *problem, *params, *transform, *family, *method;
    int64_t n, replicate;
    secant_result result;
    double true_f;           /* of the trace's last row; NaN if it has none */
    bool own_preconditioner; /* the method used the problem's M or Jacobian */
    run_limits limits;
    const GArray *settings; /* of secant_value; read them with record_setting */
} run_record;

/* One run of a checked method, with seed 0. */
typedef struct {
    const secant_method *method;
    const char *method_name;
    const secant_context *problem;
    const secant_setting *params; /* those that the user gave */
    size_t param_count;
    const char *transform; /* as text */
    identity *files;
    const char *inputs;
    digest start;
    bool start_is_given; /* by a point file */
    double true_f;
    bool own_preconditioner;
} single_facts;

/* The method, the registry and the transform must outlive the record. Returns NULL on failure. */
run_record *record_create(const single_facts *run, const secant_result *result,
                          secant_error *error);
void record_destroy(run_record *record);

/* A new reference. Numbers round-trip when it is dumped with jansson's default precision. */
json_t *record_json(const run_record *record);

/* A setting, with a limit such as "2n" or "auto" replaced by its number. */
secant_value record_setting(const run_record *record, size_t index);

/* It is 0 for a run that never had an M, whose search for one is in solver_seconds. So equal runs
 * of that kind have equal records, but for the two times that they have always had. */
static inline double record_preconditioner_seconds(const secant_result *result) {
    return result->solves > 0 || result->jacobians > 0 ? result->preconditioner_seconds : 0;
}

/* The parts of a record. The caller frees what they return. */
char *record_problem_name(const secant_context *problem);
char *record_params(const secant_context *problem, const secant_setting *params, size_t count);
/* The family of a problem that sets none as it runs: its plugin's; or that of a SIF file; or else
 * its name and the data files that its parameters name. */
char *record_family(const secant_context *problem, const secant_setting *params, size_t count);
GArray *record_settings(const secant_method *method);
run_limits record_limits(const secant_method *method, const secant_context *problem);

/* Such as "COSINE N=1000 [rotate]". The caller frees it. */
char *record_label(const char *name, const char *params, const char *transform);

/* Sets the three ids. `content` and `start` are 0 if unknown. */
void record_set_ids(run_record *record, digest planned, digest content, digest start,
                    const char *inputs);

/* Writes a run's family: the problem's `own` if it set one, or else `usual`, which record_family
 * gave. If that is only the problem's name, the data files among the inputs are added. */
const char *record_run_family(const char *name, const char *usual, const char *own,
                              const char *inputs, char family[FAMILY_SIZE]);

/* A JSON string, with any bytes that are not UTF-8 replaced. */
json_t *record_json_text(const char *text);

/* A new reference: null unless the number is finite. */
json_t *record_json_real(double number);

static inline bool setting_is_text(secant_type type) {
    return type == SECANT_TEXT || type == SECANT_CHOICE;
}

#endif
