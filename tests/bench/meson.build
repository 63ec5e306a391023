executable('bench-engine', 'engine.c', 'measure.c', 'small.c', 'two_loop.c',
  dependencies: [secant_dep, internals_dep] + lapack_dep)
