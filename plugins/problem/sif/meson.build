# The reader is a library of its own, so that tests can run it with small limits.
sif_reader = static_library('sif-reader',
  files('cards.c', 'fields.c', 'load.c', 'number.c', 'reader.c', 'settings.c', 'table.c',
    'data/data.c', 'data/finish.c', 'data/linear.c', 'data/names.c', 'data/nonlinear.c',
    'data/parameters.c',
    'evaluation/evaluate.c', 'evaluation/hessian.c', 'evaluation/kernels.c',
    'evaluation/layout.c', 'evaluation/packing.c',
    'formula/derivative.c', 'formula/expression.c', 'formula/formulas.c', 'formula/graph.c',
    'formula/intrinsics.c', 'formula/program.c', 'formula/scope.c', 'formula/tangent.c',
    'formula/value.c'),
  c_args: source_warnings + extensions + ['-fopenmp-simd', '-fno-trapping-math', '-funroll-loops']
    + cc.get_supported_arguments('-Wno-pass-failed'),
  include_directories: public_include,
  gnu_symbol_visibility: 'hidden',
  pic: true)

plugin_specs += {'kind': 'problem', 'name': 'sif', 'sources': files('plugin.c'),
  'link_with': sif_reader}
