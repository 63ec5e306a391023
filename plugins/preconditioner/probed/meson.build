probed_library = static_library('probed',
  files('box.c', 'hessian.c', 'last_step.c', 'measure.c', 'probed.c', 'progress.c', 'search.c',
    'shifted.c', 'stencil.c', 'use.c'),
  link_with: cholesky_library,
  kwargs: preconditioner_part)
plugin_specs += {'kind': 'preconditioner', 'name': 'probed', 'sources': files('plugin.c'),
  'link_with': [probed_library]}
