cholesky_library = static_library('cholesky',
  files('apply.c', 'dissection.c', 'elimination.c', 'factor.c', 'graph.c', 'matrix.c', 'plan.c'),
  dependencies: m_dep,
  kwargs: preconditioner_part)
