# The library's invariants are asserted in debug builds, and under the sanitizers.
checks_invariants = get_option('debug') or get_option('b_sanitize') != 'none'
library_args = source_warnings + (checks_invariants ? [] : ['-DNDEBUG'])
internal = {
  'c_args': library_args,
  'include_directories': library_include,
  'gnu_symbol_visibility': 'hidden',
  'pic': true,
}

support = static_library('support',
  files('support/arena.c', 'support/box.c', 'support/error.c', 'support/names.c',
    'support/number.c', 'support/packing.c', 'support/partial.c', 'support/system.c',
    'support/text.c', 'support/unicode.c'),
  kwargs: internal)
support_dep = declare_dependency(link_with: support, include_directories: library_include)

instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mfma']}
endif
kernel_libraries = []
foreach name, flags : instruction_sets
  for_set = library_args + flags + ['-ffp-contract=fast', '-DSECANT_SPACE_INTERNALS']
  kernel_libraries += static_library('kernels-' + name, 'space/kernels/kernel_loops.c',
    kwargs: internal + {'c_args': for_set + ['-DKERNEL_SET=kernels_' + name,
      '-DKERNEL_NAME="@0@"'.format(name), '-DDOUBLE_KERNELS=two_loop_double_' + name,
      '-DSINGLE_KERNELS=two_loop_single_' + name]})
  foreach precision, defines : {'double': [], 'single': ['-DKERNEL_SINGLE']}
    kernel_libraries += static_library('two-loop-@0@-@1@'.format(precision, name),
      'space/kernels/two_loop_loops.c',
      kwargs: internal + {'c_args': for_set + defines + [
        '-DTWO_LOOP_KERNELS=two_loop_@0@_@1@'.format(precision, name)]})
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

# An iteration crosses the layers in many short calls, which at n = 1000 take 5% of its time unless
# they are inlined. The objects also keep plain code, for the tests and for any archiver.
inlines_layers = (not checks_invariants and cc.get_id() == 'gcc' and is_linux
  and cc.links('int main(void) { return 0; }', args: '-flto=auto', name: 'link-time optimization'))
layer_args = library_args + (inlines_layers ? ['-flto', '-ffat-lto-objects'] : [])

# A layer's private headers compile only with its own macro, which keeps the other layers out.
layer_sources = {
  'space': files('space/bounds.c', 'space/combine.c', 'space/detached.c',
    'space/difference.c', 'space/full_passes.c',
    'space/gram.c',
    'space/kernels/kernels.c', 'space/kernels/passes.c', 'space/metric.c', 'space/outside.c',
    'space/path.c', 'space/preconditioned/apply.c', 'space/preconditioned/forms.c',
    'space/preconditioned/images.c', 'space/preconditioned/operator.c',
    'space/preconditioned/points.c', 'space/preconditioned/saved.c',
    'space/precision.c', 'space/probes.c', 'space/ranks/communicator.c', 'space/ranks/gathered.c',
    'space/ranks/joining.c', 'space/requests.c', 'space/rewrite.c', 'space/saved.c',
    'space/slopes.c', 'space/space.c', 'space/span.c',
    'space/trial.c', 'space/two_loop_passes.c', 'space/whole.c'),
  'history': files('history/binding.c', 'history/combine.c', 'history/history.c', 'history/products.c',
    'history/saved.c', 'history/show.c', 'history/subspace.c'),
  'step': files('step/cut.c', 'step/projection.c', 'step/step.c', 'step/subproblem.c'),
}
layers = []
foreach name, sources : layer_sources
  layers += static_library(name, sources,
    dependencies: engine_deps,
    kwargs: internal + {'c_args': layer_args + ['-DSECANT_@0@_INTERNALS'.format(name.to_upper())]})
endforeach

# These short dense loops lose speed if they are inlined, or if they straddle cache lines.
# Without fused multiply-adds, every processor gets the same bits from them.
dense_args = library_args + ['-ffp-contract=off'] + cc.get_supported_arguments('-falign-loops=64')
layers += static_library('dense', 'linalg/eigen.c', 'linalg/gram_repair.c',
  'linalg/loops.c', 'linalg/tridiagonal.c',
  'model/basis.c',
  kwargs: internal + {'c_args': dense_args})
dense_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  dense_sets += {'avx2': ['-mavx2', '-DLOOPS_AVX2']}
endif
foreach name, flags : dense_sets
  layers += static_library('dense-' + name,
    'linalg/cholesky.c', 'linalg/householder.c', 'linalg/product.c',
    kwargs: internal + {'c_args': dense_args + flags})
endforeach

subdir('method')
engine = static_library('engine', named_methods, method_sources,
  files('model/complement.c', 'model/loops.c', 'model/model.c', 'model/spectrum.c',
    'registry/context.c', 'registry/declarations.c', 'registry/find.c', 'registry/home.c',
    'registry/host.c', 'registry/load.c', 'registry/options.c', 'registry/registry.c',
    'registry/shared_object.c',
    'run/given.c', 'run/gradient_check.c', 'run/hessian.c', 'run/names.c', 'run/run.c',
    'run/task.c', 'run/together.c',
    'diagnosis/curvature.c', 'diagnosis/diagnosis.c', 'diagnosis/eigenvectors.c',
    'solver/saved_model.c', 'solver/checkpoint.c', 'solver/first_step.c', 'solver/outside.c', 'solver/pair_update.c',
    'solver/preconditioning.c', 'solver/proposal.c',
    'solver/remarks.c', 'solver/report.c', 'solver/requests.c', 'solver/resume.c',
    'solver/revision.c', 'solver/scales.c', 'solver/scaling.c',
    'solver/solve.c', 'solver/trial.c', 'solver/trust_region.c', 'solver/update.c',
    'stepper/checkpoints.c', 'stepper/coroutine.c', 'stepper/inside.c', 'stepper/record.c',
    'stepper/record_bytes.c', 'stepper/stepper.c',
    'state/file.c', 'state/named.c', 'state/premises.c', 'state/state.c', 'state/tape.c',
    'state/unnamed.c',
    'stopping/agreement.c', 'stopping/basis.c', 'stopping/careful.c', 'stopping/closing.c',
    'stopping/collapse.c', 'stopping/conjugate.c', 'stopping/difference.c', 'stopping/doubt.c',
    'stopping/examine.c', 'stopping/ftol.c', 'stopping/newton.c', 'stopping/noise.c',
    'stopping/obstacle.c', 'stopping/probe.c', 'stopping/progress.c', 'stopping/remaining.c',
    'stopping/review.c', 'stopping/rules.c', 'stopping/saved.c', 'stopping/settled.c',
    'stopping/twins.c'),
  link_whole: [kind_names] + layers,
  dependencies: engine_deps,
  kwargs: internal + {
    'c_args': layer_args + ['-DSECANT_VERSION="@0@"'.format(meson.project_version())]})
