subdir('broyden')
subdir('cholesky')
subdir('gauss_newton')
subdir('given')
subdir('probed')
plugin_specs += {'kind': 'preconditioner', 'name': 'auto', 'sources': files('auto.c'),
  'link_with': [given_library, probed_library]}
