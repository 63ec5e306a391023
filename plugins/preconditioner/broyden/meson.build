plugin_specs += {'kind': 'preconditioner', 'name': 'broyden', 'c_args': ['-ffp-contract=off'],
  'sources': files('plugin.c', 'triangle.c', 'update.c')}
