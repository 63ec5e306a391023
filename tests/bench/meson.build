executable('bench-engine', 'engine.c', 'measure.c', 'small.c', 'two_loop.c',
  dependencies: [secant_dep, internals_dep] + lapack_dep)
if mpi_dep.found()
  executable('bench-ranks', 'ranks.c', dependencies: [secant_dep, mpi_dep, m_dep])
endif
