program_sources += files('check.c', 'examiner.c', 'history.c', 'init.c', 'offer.c', 'operator.c',
  'pairs.c', 'problem.c', 'products.c', 'radius.c', 'runs.c', 'solver.c', 'subproblem.c',
  'update.c', 'witness.c')
