given_library = static_library('given',
  files('given.c', 'of_function.c', 'of_jacobian.c', 'of_matrix.c') + gauss_newton_sources,
  link_with: cholesky_library,
  kwargs: preconditioner_part)
plugin_specs += {'kind': 'preconditioner', 'name': 'given', 'sources': files('plugin.c'),
  'link_with': [given_library]}
