/* An iteration that tries a preconditioner's point in place of a step. */
#include "solver/solver.h"

#include <math.h>

bool proposal_try(solver_state *solver) {
    run_state *run = solver->run;
    secant_context *plugin = run->plugins[SECANT_PRECONDITIONER];
    const double f_before = solver->row.f;
    double f = NAN;
    if (!space_propose_jump(run->space, solver->m.proposal)) {
        plugin_host.fail(
            plugin,
            "preconditioner '%s' proposed a point that is outside the bounds, or not finite",
            context_name(plugin));
    }
    if (!run_evaluate(run, &f)) {
        return false;
    }
    const bool is_lower = space_jump_is_finite(run->space) && isfinite(f) && f < f_before;
    solver->row = report_blank_row();
    solver->row.f = is_lower ? f : f_before;
    solver->row.accepted = is_lower;
    if (is_lower) {
        update_move_to_probe(solver);
    }
    solver->needs_first_step |= preconditioner_update(solver, NULL, is_lower).needs_scales;
    update_model(solver, is_lower, false);
    return checkpoint_and_report(solver);
}
