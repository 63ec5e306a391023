# Each folder adds to `plugin_specs`: kind, name, sources, and optionally dependencies, c_args and
# link_with.
plugin_specs = []
plugin_modules = [] # all that must be built before a plugin can be loaded
plugin_module = {
  'name_prefix': '',
  'name_suffix': 'so', # on macOS too
  'c_args': source_warnings,
  'include_directories': public_include,
  'gnu_symbol_visibility': 'hidden',
  'install': true,
  'install_dir': plugin_dir,
}
openblas_dep = dependency('openblas', required: false, include_type: 'system')

single_files = {
  'init': ['bb', 'convex', 'geometric', 'identity', 'mended', 'obb', 'option1', 'option2',
    'option3', 'option4', 'option5', 'schur', 'smoothed', 'steered', 'window'],
  'update': ['lbfgs', 'lpsb', 'lsr1', 'mss'],
  'subproblem': ['cg', 'cubic', 'direction', 'obs', 'obs_cut', 'p2', 'pinf'],
  'radius': ['cautious', 'interpolate', 'paper', 'wolfe'],
  'pairs': ['conjugate', 'consistent', 'correct', 'expire', 'relax', 'skip_rejected', 'soften',
    'temper'],
  'scaling': ['given'],
  'first_step': ['estimate', 'halving', 'judged', 'magnitude', 'unit'],
  'eigenvalues': ['absolute', 'signed'],
  'projection': ['leaping', 'subspace'],
}
foreach kind, names : single_files
  foreach name : names
    plugin_specs += {'kind': kind, 'name': name, 'sources': files(kind / name + '.c')}
  endforeach
endforeach
foreach name : ['learned', 'safeguarded', 'stiffness']
  plugin_specs += {'kind': 'scaling', 'name': name, 'c_args': ['-ffp-contract=fast'],
    'sources': files('scaling/learned' / name + '.c', 'scaling/learned/learner.c',
      'scaling/learned/move.c')}
endforeach
plugin_specs += {'kind': 'problem', 'name': 'bounded',
  'sources': files('problem/bounded/entry.c', 'problem/bounded/membrane.c',
    'problem/bounded/nnls.c')}
subdir('preconditioner')
subdir('problem/cutest')
subdir('problem/regression')
subdir('problem/sif')
subdir('solver')
if is_linux
  subdir('python')
endif

foreach spec : plugin_specs
  plugin_modules += shared_module(spec['kind'] + '-' + spec['name'], spec['sources'],
    dependencies: [m_dep] + spec.get('dependencies', []),
    link_with: spec.get('link_with', []),
    kwargs: plugin_module + {'c_args': source_warnings + spec.get('c_args', [])})
endforeach

if lua_dep.found()
  subdir('lua')
endif
