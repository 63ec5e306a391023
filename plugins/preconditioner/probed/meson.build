probed_library = static_library('probed',
  files('box.c', 'hessian.c', 'last_step.c', 'measure.c', 'probed.c', 'progress.c', 'search.c',
    'shifted.c', 'stencil.c', 'use.c'),
  c_args: source_warnings + ['-ffp-contract=off'],
  include_directories: public_include,
  link_with: cholesky_library,
  gnu_symbol_visibility: 'hidden',
  pic: true)
plugin_specs += {'kind': 'preconditioner', 'name': 'probed', 'sources': files('plugin.c'),
  'link_with': [probed_library]}
