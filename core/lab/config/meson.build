program_sources += files('chain.c', 'config.c', 'convert.c', 'evaluate.c', 'globals.c',
  'grid.c', 'home.c', 'keep_iterations.c', 'label.c', 'load.c', 'locate.c', 'methods.c', 'open.c',
  'origin.c', 'own_keys.c', 'paths.c', 'problems.c', 'recipe.c', 'sif_function.c',
  'sif_selection.c', 'transforms.c', 'value.c')
