program_sources += files('adopt.c', 'folder.c', 'journal.c', 'manifest.c', 'plan.c',
  'pool.c', 'progress.c', 'publish.c', 'room.c', 'signals.c', 'solve.c', 'store.c', 'survey.c', 'sweep.c',
  'worker.c')
