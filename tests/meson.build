criterion_dep = dependency('criterion', include_type: 'system')
lapack_dep = [dependency('lapacke'), dependency('openblas', include_type: 'system')]
test_args = extensions + ['-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())]

# Each folder adds to `suites`: name, sources, dependencies, and perhaps args.
suites = []
subdir('engine')
subdir('library')
subdir('cutest')
subdir('sif')
subdir('solver')
subdir('released')
if get_option('program')
  subdir('tools')
  subdir('sweep')
  subdir('analysis')
  subdir('bench')
endif

foreach suite : suites
  test(suite['name'],
    executable('test-' + suite['name'], suite['sources'],
      c_args: test_args + suite.get('args', []),
      include_directories: private_include,
      dependencies: [criterion_dep, m_dep] + suite['dependencies']),
    depends: plugin_modules,
    timeout: 300)
endforeach
