subdir('program')
subdir('trace')
subdir('transform')
subdir('config')
subdir('sweep')
subdir('cluster')
subdir('tune')
subdir('archive')
subdir('check')
subdir('catalogue')
subdir('scaffold')
subdir('single')

program_sources += files('script/plugins.c')

# The program less its commands, so that tests can link to it.
program_library = static_library('program', program_sources,
  c_args: source_warnings,
  link_with: script_library,
  dependencies: program_deps)
program_dep = declare_dependency(link_with: program_library, dependencies: program_deps)
