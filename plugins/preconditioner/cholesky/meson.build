# No fused multiply-adds, so that the factor has the same bits on every processor.
cholesky_library = static_library('cholesky',
  files('apply.c', 'dissection.c', 'elimination.c', 'factor.c', 'graph.c', 'matrix.c', 'plan.c'),
  c_args: source_warnings + ['-ffp-contract=off'],
  include_directories: public_include,
  dependencies: m_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true)
