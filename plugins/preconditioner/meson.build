# For the libraries that these plugins share. No fused multiply-adds, so that a factor has the same
# bits on every processor.
preconditioner_part = {'c_args': source_warnings + ['-ffp-contract=off'],
  'include_directories': public_include, 'gnu_symbol_visibility': 'hidden', 'pic': true}

subdir('broyden')
subdir('cholesky')
subdir('gauss_newton')
subdir('given')
subdir('probed')
plugin_specs += {'kind': 'preconditioner', 'name': 'auto', 'sources': files('auto.c'),
  'link_with': [given_library, probed_library]}
