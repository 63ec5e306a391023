executable('bench-lua', 'bench_lua.c', c_args: test_args, dependencies: program_dep)

suites += {'name': 'tools', 'sources': files('test_inline_functions.c', 'test_progress.c'),
  'dependencies': [program_dep]}
