given_library = static_library('given',
  files('given.c', 'of_function.c', 'of_jacobian.c', 'of_matrix.c') + gauss_newton_sources,
  c_args: source_warnings + ['-ffp-contract=off'],
  include_directories: public_include,
  link_with: cholesky_library,
  gnu_symbol_visibility: 'hidden',
  pic: true)
plugin_specs += {'kind': 'preconditioner', 'name': 'given', 'sources': files('plugin.c'),
  'link_with': [given_library]}
