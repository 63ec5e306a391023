program_sources += files('parts.c', 'point.c', 'problem.c', 'watchdog.c')
