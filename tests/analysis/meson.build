suites += {
  'name': 'analysis',
  'sources': files('axes.c', 'band.c', 'profile.c', 'ratio.c', 'spec.c', 'thin.c', 'verdict.c'),
  'dependencies': [program_dep],
}
