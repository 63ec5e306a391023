program_sources += files('draws.c', 'noise.c', 'preconditioner.c', 'rotation.c', 'transform.c',
  'transformed.c', 'variables.c')
