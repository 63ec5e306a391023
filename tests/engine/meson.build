# The library does not export its parts, so the tests link copies of them beside it.
suites += {
  'name': 'engine',
  'sources': files('../../plugins/preconditioner/broyden/triangle.c', 'matrices.c', 'objectives.c',
    'oracle.c', 'pausing.c', 'preconditioned.c', 'ranks.c', 'test_bounds.c',
    'test_box_quadratics.c', 'test_broyden.c', 'test_cholesky.c', 'test_dense_steps.c',
    'test_diagnosis.c', 'test_faces.c', 'test_leaps.c', 'test_whole_pairs.c',
    'test_gauss_newton.c', 'test_given.c',
    'test_globalisations.c', 'test_hessian.c', 'test_history.c', 'test_ingredients.c',
    'test_inits.c', 'test_kernels.c', 'test_memory.c', 'test_method.c', 'test_model.c',
    'test_on_demand.c', 'test_preconditioner_calls.c', 'test_preconditioners.c', 'test_probed.c',
    'test_radius.c', 'test_rank_endings.c', 'test_ranks.c', 'test_refinements.c', 'test_requests.c',
    'test_restarts.c', 'test_resume.c', 'test_runs.c', 'test_shortcuts.c', 'test_small.c',
    'test_statuses.c', 'test_stepper.c',
    'test_subproblems.c', 'test_two_loop_runs.c', 'test_updates.c',
    'test_wide_models.c'),
  'dependencies': [secant_dep, internals_dep, declare_dependency(link_with: probed_library)]
    + lapack_dep,
  'args': ['-DSECANT_SPACE_INTERNALS'],
}
