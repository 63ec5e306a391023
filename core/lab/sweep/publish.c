/* Making results.h5 from the journals. */
#include "sweep/folder.h"
#include "trace/keeping.h"
#include "trace/results.h"

typedef struct {
    const sweep_config *config;
    run_store *store;
    const GArray *finished;
    char family[FAMILY_SIZE];
} publication;

static secant_code fetch_run(void *user, size_t index, run_record *record, trace_view *trace,
                             secant_error *error) {
    publication *source = user;
    const planned_run run = plan_run(source->config, runs_at(source->finished, index));
    const stored_run *stored = store_find(source->store, run.id);
    run_outcome outcome;
    if (store_read(source->store, stored, &outcome, trace, error)) {
        return error->code;
    }
    if (trace && !source->config->keep_x) {
        trace->point_count = 0;
    }
    /* A run that has yet to be made again must not seem to have all that is now asked for. */
    if (trace && keeping_covers(stored->keeping, source->config->keep_iterations)) {
        trace->keeping = source->config->keep_iterations;
    }
    *record = (run_record){
        .problem = run.problem->name,
        .params = run.problem->params,
        .transform = run.problem->transform_text,
        .family = config_family(run.problem, outcome.family, stored->inputs, source->family),
        .method = run.method->name,
        .n = outcome.n,
        .replicate = (int64_t)run.replicate,
        .result = outcome.result,
        .true_f = outcome.true_f,
        .own_preconditioner = outcome.own_preconditioner,
        .limits = outcome.limits,
        .settings = run.method->values,
    };
    record_set_ids(record, run.id, run.problem->content, outcome.start, stored->inputs);
    return SECANT_OK;
}

/* All that the file would hold: ids stand for settings and results, but not for names. */
static digest list_finished(const sweep_config *config, const run_store *store, GArray *finished) {
    g_autofree char *attributes = json_dumps(config->attributes, JSON_SORT_KEYS);
    digest contents = digest_word(digest_text(0, attributes), config->keep_x);
    contents = digest_text(contents, config->keep_iterations);
    for (size_t i = 0; i < plan_count(config); i++) {
        const planned_run run = plan_run(config, i);
        const stored_run *stored = store_find(store, run.id);
        if (stored) {
            g_array_append_val(finished, i);
            contents = digest_word(digest_word(contents, stored->id), (uint64_t)stored->finished);
            contents = digest_text(digest_text(contents, run.problem->name), run.problem->params);
            contents = digest_text(digest_text(contents, run.problem->family), run.method->name);
        }
    }
    return contents;
}

secant_code folder_publish(sweep_folder *folder, const sweep_config *config, secant_error *error) {
    g_autoptr(GArray) finished = runs_create();
    json_auto_t *listing = folder_list_files(folder, config);
    g_autofree char *files = listing ? json_dumps(listing, JSON_SORT_KEYS) : g_strdup("");
    const digest contents = digest_text(list_finished(config, folder->store, finished), files);
    if (finished->len == 0 || contents == folder->published) {
        return SECANT_OK;
    }
    char text[DIGEST_TEXT_SIZE];
    json_auto_t *attributes = json_copy(config->attributes);
    json_object_set_new(attributes, "contents", json_string(digest_format(contents, text)));
    publication runs = {config, folder->store, finished, ""};
    const results_source source = {attributes, finished->len, fetch_run,
                                   &runs,      listing,       folder->copies};
    const secant_code code = results_write(folder->results, &source, error);
    folder->published = code ? folder->published : contents;
    return code;
}
