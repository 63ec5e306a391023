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
