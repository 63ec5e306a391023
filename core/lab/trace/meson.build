program_deps += dependency('glib-2.0', version: '>= 2.68', include_type: 'system')
program_sources += files(
  'digest.c',
  'h5.c',
  'helpers.c',
  'identity.c',
  'inputs.c',
  'provenance.c',
  'record.c',
  'recorder.c',
  'replace.c',
  'results.c',
  'runs_table.c',
  'trace_table.c',
  'watch.c')
