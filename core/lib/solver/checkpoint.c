/* What a run remembers beside its long vectors. A run can end within an iteration, after plugins
 * have changed their state, so this is noted before each report; the long vectors change only just
 * before the next. A resumed run starts by making that report again. */
#include "solver/solver.h"
#include "state/unnamed.h"
#include "stopping/careful.h"

#include <stdio.h>

static void carry_view(secant_run *view, named_fields *fields) {
    named_count(fields, "run.iteration", &view->iteration);
    named_count(fields, "run.evaluations", &view->evaluations);
    named_real(fields, "run.f", &view->f);
    named_real(fields, "run.gnorm", &view->gnorm);
    named_real(fields, "run.radius", &view->radius);
    named_real(fields, "run.rho", &view->rho);
    named_flag(fields, "run.accepted", &view->accepted);
    named_flag(fields, "run.exact", &view->exact);
    named_real(fields, "run.zeta", &view->zeta);
    named_real(fields, "run.zeta_c", &view->zeta_c);
    named_real(fields, "run.sy", &view->sy);
    named_real(fields, "run.sbs", &view->sbs);
}

static void carry_requests(run_state *run, named_fields *fields) {
    if (named_has(fields, "counts.products")) {
        named_count(fields, "counts.without_value", &run->counts.without_value);
        named_count(fields, "counts.without_gradient", &run->counts.without_gradient);
        named_count(fields, "counts.products", &run->counts.products);
        named_flag(fields, "called_for_request", &run->called_for_request);
    }
}

static void carry_run(run_state *run, named_fields *fields) {
    named_count(fields, "rows", &run->rows);
    named_count(fields, "evaluations", &run->result->evaluations);
    named_count(fields, "evaluations_reported", &run->evaluations_reported);
    named_real(fields, "first_gnorm", &run->first_gnorm);
    named_real(fields, "noise.f", &run->noise.f);
    named_real(fields, "noise.slope", &run->noise.slope);
    named_real(fields, "noise.f_there", &run->noise.f_there);
    named_count(fields, "noise.evaluations", &run->noise.evaluations);
    named_flag(fields, "beyond_single", &run->beyond_single);
    named_count(fields, "last_outside", &run->last_outside);
    size_t memory = run->memory; /* a resumed run has looked it up already */
    if (named_has(fields, "memory")) {
        named_size(fields, "memory", &memory);
    }
    if (run->careful && named_has(fields, "trial.change")) {
        named_real(fields, "trial.change", &run->trial.change);
        named_real(fields, "trial.slope", &run->trial.slope);
        named_real(fields, "trial.slope_new", &run->trial.slope_new);
    }
}

static void carry_traced(traced_values *traced, named_fields *fields) {
    double held[SECANT_MAX_TRACE_VALUES];
    named_size(fields, "traced.count", &traced->count);
    traced->count = traced->count <= SECANT_MAX_TRACE_VALUES ? traced->count : 0;
    for (size_t i = 0; i < traced->count; i++) {
        held[i] = traced->held[i];
    }
    named_reals(fields, "traced.values", traced->values, traced->count);
    named_reals(fields, "traced.held", held, traced->count);
    named_bytes(fields, "traced.names", traced->name_storage, traced->count * TRACE_NAME_BYTES);
    for (size_t i = 0; i < traced->count; i++) {
        traced->held[i] = held[i] != 0;
        traced->name_storage[i][TRACE_NAME_BYTES - 1] = '\0';
        traced->names[i] = traced->name_storage[i];
    }
}

static void carry_row(secant_iteration *row, named_fields *fields) {
    row->size = sizeof *row;
    named_real(fields, "row.f", &row->f);
    named_real(fields, "row.radius", &row->radius);
    named_real(fields, "row.rho", &row->rho);
    named_real(fields, "row.step_norm", &row->step_norm);
    named_flag(fields, "row.accepted", &row->accepted);
    named_real(fields, "row.zeta", &row->zeta);
    named_real(fields, "row.zeta_c", &row->zeta_c);
    named_real(fields, "row.sigma", &row->sigma);
    named_real(fields, "row.lambda_min", &row->lambda_min);
    named_real(fields, "row.lambda_max", &row->lambda_max);
    named_real(fields, "row.pairs", &row->pairs);
    named_real(fields, "row.rank", &row->rank);
}

static void carry_solver(solver_state *solver, named_fields *fields) {
    named_flag(fields, "radius_holds", &solver->radius_holds);
    if (named_has(fields, "needs_first_step")) {
        named_flag(fields, "needs_first_step", &solver->needs_first_step);
    } else {
        solver->needs_first_step = solver->run->rows == 0;
    }
    named_count(fields, "refusals.iterations", &solver->refusals.iterations);
    if (named_is_reading(fields) && named_has(fields, "refusals.offers")) {
        int64_t unused = 0; /* out of use, but released states have it */
        named_count(fields, "refusals.offers", &unused);
    }
    named_real(fields, "refusals.last", &solver->refusals.last);
    named_real(fields, "rejections.longest", &solver->rejections.longest);
    named_flag(fields, "rejections.lost", &solver->rejections.lost);
    named_flag(fields, "rejections.outside", &solver->rejections.outside);
    named_count(fields, "rejections.contradictions", &solver->rejections.contradictions);
}

/* The problem, if there is one, comes before the method's parts, and is not carried. */
static secant_context *context_of_part(const run_state *run, size_t part) {
    return run->parts[run->part_count - run->method->part_count + part];
}

static void carry_plugin(secant_context *plugin, tape *on) {
    if (plugin->plugin->carry) {
        plugin->plugin->carry(plugin, &on->carrier);
    }
}

static bool is_spent(const tape *read) { return !read->failed && read->used == read->room; }

static bool carry_plugins(const run_state *run, named_fields *fields) {
    bool fits = true;
    for (size_t part = 0; part < run->method->part_count; part++) {
        char name[NAMED_MOST_BYTES];
        const secant_part *each = &run->method->parts[part];
        snprintf(name, sizeof name, "%sstate%s%s", each->prefix, each->has_partner ? " of " : "",
                 each->has_partner ? secant_kind_name(each->plugin->kind) : "");
        if (!named_has(fields, name) && each->plugin->kind == SECANT_PRECONDITIONER) {
            continue; /* it stays dormant */
        }
        if (named_is_reading(fields)) {
            tape own = named_content(fields, name);
            carry_plugin(context_of_part(run, part), &own);
            fits &= is_spent(&own);
        } else {
            named_begin(fields, name);
            carry_plugin(context_of_part(run, part), fields->on);
            named_end(fields);
        }
    }
    return fits;
}

static bool restore_unnamed_plugins(const run_state *run, named_fields *fields) {
    tape all = named_content(fields, UNNAMED_PLUGINS);
    for (size_t part = 0; part < run->method->part_count; part++) {
        if (run->method->parts[part].plugin->kind != SECANT_PRECONDITIONER) {
            carry_plugin(context_of_part(run, part), &all);
        }
    }
    return is_spent(&all);
}

bool checkpoint_carry(solver_state *solver, named_fields *fields) {
    run_state *run = solver->run;
    carry_view(&run->view, fields);
    carry_run(run, fields);
    carry_requests(run, fields);
    if (run->careful) {
        careful_carry(run->careful, fields);
    }
    carry_traced(&run->traced, fields);
    carry_row(&solver->row, fields);
    carry_solver(solver, fields);
    preconditioner_carry(solver, fields);
    step_carry(solver->step_maker, fields);
    history_carry_forecast(solver->history, fields);
    return named_is_reading(fields) && named_has(fields, UNNAMED_PLUGINS)
               ? restore_unnamed_plugins(run, fields)
               : carry_plugins(run, fields);
}

state_head checkpoint_head(const solver_state *solver) {
    const run_state *run = solver->run;
    return (state_head){.n = run->task.n,
                        .pairs = history_count(solver->history),
                        .scaled = run->plugins[SECANT_SCALING] != NULL,
                        .iterations = run->rows,
                        .evaluations = run->result->evaluations,
                        .f = solver->row.f,
                        .radius = run->view.radius,
                        .zeta = run->view.zeta,
                        .zeta_c = run->view.zeta_c};
}

void checkpoint_note(solver_state *solver) {
    solver->saved_head = checkpoint_head(solver);
    solver->checkpoint.used = 0;
    named_fields fields = named_on(&solver->checkpoint);
    checkpoint_carry(solver, &fields);
}

bool checkpoint_and_report(solver_state *solver) {
    run_state *run = solver->run;
    secant_iteration row = solver->row;
    run->is_at_saved_row &= run->rows == run->rows_before;
    run->is_at_saved_point &= run->is_at_saved_row || !row.accepted;
    run->called_at_iterate = row.accepted && !run->task.differenced && !run->called_for_request;
    if (run->follower) {
        run->follower->before_report(run->follower, solver);
    }
    if (run->task.save) {
        checkpoint_note(solver);
    }
    return report_iterate(run, &row);
}
