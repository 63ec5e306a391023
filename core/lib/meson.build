internal = {
  'c_args': source_warnings,
  'include_directories': library_include,
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

support = static_library('support',
  files('support/arena.c', 'support/box.c', 'support/error.c', 'support/names.c',
    'support/number.c', 'support/text.c'),
  dependencies: dependency('iconv'),
  kwargs: internal)
support_dep = declare_dependency(link_with: support, include_directories: library_include)

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mfma']}
endif
kernel_libraries = []
foreach name, flags : instruction_sets
  for_set = source_warnings + flags + ['-ffp-contract=fast']
  kernel_libraries += static_library('kernels-' + name, 'linalg/kernel_loops.c',
    kwargs: internal + {'c_args': for_set + ['-DKERNEL_SET=kernels_' + name,
      '-DKERNEL_NAME="@0@"'.format(name), '-DDOUBLE_KERNELS=lean_double_' + name,
      '-DSINGLE_KERNELS=lean_single_' + name]})
  foreach precision, defines : {'double': [], 'single': ['-DKERNEL_SINGLE']}
    kernel_libraries += static_library('lean-@0@-@1@'.format(precision, name), 'linalg/lean_loops.c',
      kwargs: internal + {'c_args': for_set + defines + [
        '-DLEAN_KERNELS=lean_@0@_@1@'.format(precision, name)]})
  endforeach
endforeach

named_methods = custom_target(output: 'named_methods.c',
  input: ['method/named_methods.py', '../../configs/methods.lua'],
  command: [python, '@INPUT@'],
  capture: true)

engine_deps = [m_dep, dependency('dl', required: false), dependency('openmp', required: false),
  dependency('threads')]
# Apart, since the reader of Lua files needs the names and cannot link to the library.
kind_names = static_library('kinds', 'registry/kinds.c', kwargs: internal)
engine = static_library('engine', named_methods,
  files(
    'engine/basis.c', 'engine/bend.c', 'engine/checkpoint.c', 'engine/columns.c',
    'engine/combine.c', 'engine/face.c',
    'engine/first_step.c', 'engine/gram.c', 'engine/lean.c', 'engine/metric.c', 'engine/model.c',
    'engine/newton.c', 'engine/offer.c', 'engine/outside.c', 'engine/propose.c', 'engine/publish.c',
    'engine/precision.c', 'engine/resume.c', 'engine/scaling.c', 'engine/solve.c',
    'engine/store.c', 'engine/trial.c', 'engine/trust_region.c', 'linalg/cholesky.c',
    'linalg/eigen.c', 'linalg/kernels.c', 'linalg/passes.c', 'method/chain.c', 'method/keys.c',
    'method/memory.c', 'method/method.c', 'method/parts.c', 'method/resolve.c', 'method/values.c',
    'registry/context.c', 'registry/declarations.c', 'registry/find.c', 'registry/home.c',
    'registry/host.c', 'registry/load.c', 'registry/options.c', 'registry/registry.c',
    'registry/shared_object.c', 'run/gradient_check.c', 'run/names.c', 'run/report.c', 'run/run.c',
    'run/ranks/gathered.c', 'run/ranks/joining.c',
    'run/ranks/team.c', 'run/ranks/together.c',
    'run/scales.c', 'run/stopping/careful.c', 'run/stopping/collapse.c', 'run/stopping/examine.c',
    'run/stopping/noise.c', 'run/stopping/probe.c', 'run/stopping/progress.c',
    'run/stopping/settled.c', 'run/stopping/slopes.c',
    'run/task.c', 'state/file.c', 'state/premises.c', 'state/state.c',
    'state/tape.c'),
  link_whole: kind_names,
  dependencies: engine_deps,
  kwargs: internal + {
    'c_args': source_warnings + ['-DSECANT_VERSION="@0@"'.format(meson.project_version())]})
