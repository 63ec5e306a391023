configure_file(output: 'paths.h', configuration: {
  'SOURCE_FOLDER': '"@0@"'.format(meson.project_source_root()),
  'DATA_FOLDER': '"@0@"'.format(get_option('datadir')),
  'INCLUDE_FOLDER': '"@0@"'.format(get_option('includedir')),
  'SECANT_PROGRAM_VERSION': '"@0@"'.format(meson.project_version()),
})
program_deps += declare_dependency(include_directories: include_directories('.'))
program_deps += dependency('threads')
program_sources += vcs_tag(input: 'commit.h.in', output: 'commit.h', fallback: 'unknown',
  command: ['git', 'describe', '--always', '--dirty'])
program_sources += files('awake.c', 'machine.c', 'path.c', 'shipped.c', 'status_line.c',
  'version.c')
