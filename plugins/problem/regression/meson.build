plugin_specs += {'kind': 'problem', 'name': 'regression',
  'sources': files('dataset.c', 'moments.c', 'plugin.c', 'fit/hessian.c', 'fit/objective.c',
    'fit/residuals.c', 'fit/sparse.c', 'precondition/gram.c', 'precondition/preconditioner.c',
    'precondition/scales.c',
    'read/cells.c', 'read/columns.c', 'read/dialect.c', 'read/header.c', 'read/libsvm.c',
    'read/lookalike.c', 'read/numbers.c', 'read/reading.c', 'read/row_names.c', 'read/table.c',
    'read/targets.c', 'read/totals.c', 'separation/cone.c', 'separation/margins.c',
    'separation/search.c', 'separation/separation.c'),
  'c_args': extensions,
  'dependencies': [dependency('dl', required: false)]}

if openblas_dep.found()
  plugin_modules += shared_module('dense', 'fit/dense.c', dependencies: openblas_dep,
    kwargs: plugin_module + {'install_dir': plugin_dir / 'problem/regression',
      'c_args': source_warnings + extensions})
else
  warning('without OpenBLAS, regression stores all data as sparse')
endif
