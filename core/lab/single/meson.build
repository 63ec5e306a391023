program_sources += files('npy.c', 'own_preconditioner.c', 'parts.c', 'point.c', 'point_text.c',
  'problem.c', 'progress.c', 'watchdog.c')
