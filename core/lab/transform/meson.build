program_sources += files('draws.c', 'noise.c', 'rotation.c', 'transform.c', 'transformed.c',
  'variables.c')
