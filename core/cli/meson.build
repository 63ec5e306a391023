cli_sources = files('archive.c', 'check.c', 'command.c', 'eval.c', 'export.c', 'list.c', 'merge.c',
  'new.c', 'output.c', 'plugin_flags.c', 'report.c', 'result_flags.c', 'run.c', 'show.c',
  'solve.c', 'submit.c', 'sweep_flags.c', 'tune.c')
