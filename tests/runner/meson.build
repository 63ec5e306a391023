runner_dep = declare_dependency(include_directories: include_directories('.'),
  link_whole: static_library('runner', 'runner.c'))
executable('check-runner', 'check.c', dependencies: runner_dep)
