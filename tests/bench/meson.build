bench_deps = [secant_dep, internals_dep] + lapack_dep
executable('bench-engine', 'engine.c', 'measure.c', 'small.c', 'two_loop.c',
  c_args: extensions + '-DSECANT_SPACE_INTERNALS',
  dependencies: bench_deps)
foreach name : ['methods', 'plugins']
  executable('bench-' + name, name + '.c', 'measure.c', 'two_loop.c',
    c_args: test_args + '-DSECANT_SPACE_INTERNALS',
    dependencies: bench_deps)
endforeach
if mpi_dep.found()
  executable('bench-ranks', 'ranks.c', c_args: extensions,
    dependencies: [secant_dep, mpi_dep, m_dep])
endif
