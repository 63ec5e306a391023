baselines = get_option('baselines')
baseline_specs = []

lbfgsb_dep = cc.find_library('lbfgsb', required: baselines)
if lbfgsb_dep.found()
  lbfgsb_sources = files('lbfgsb.c')
  # The static library can be kept from printing: see lbfgsb_mute.c.
  lbfgsb_static = ['-l:liblbfgsb.a', '-llapack', '-lblas', '-l:libgfortran.so.5',
    '-Wl,--exclude-libs,liblbfgsb.a']
  if cc.links('void setulb_(void); void call(void) { setulb_(); }', name: 'static L-BFGS-B',
      args: ['-shared', '-fPIC', '-Wl,--no-undefined'] + lbfgsb_static)
    lbfgsb_dep = declare_dependency(link_args: lbfgsb_static)
    lbfgsb_sources += files('lbfgsb_mute.c')
  else
    warning('without a static liblbfgsb.a, L-BFGS-B may print a line when a search fails')
  endif
  baseline_specs += {'name': 'lbfgsb', 'sources': lbfgsb_sources, 'dependencies': [lbfgsb_dep],
    'c_args': extensions}
endif

liblbfgs_dep = dependency('liblbfgs', required: baselines)
# A compiler with its own sysroot, as conda's, does not see all that pkg-config does.
if liblbfgs_dep.found() and cc.has_header('lbfgs.h', dependencies: liblbfgs_dep, required: baselines)
  baseline_specs += {'name': 'liblbfgs', 'sources': files('liblbfgs.c'),
    'dependencies': [liblbfgs_dep]}
endif

nlopt_dep = dependency('nlopt', required: baselines)
if nlopt_dep.found() and cc.has_header('nlopt.h', dependencies: nlopt_dep, required: baselines)
  baseline_specs += {'name': 'nlopt', 'sources': files('nlopt.c'), 'dependencies': [nlopt_dep],
    'c_args': ['-fopenmp-simd']}
endif

gsl_cg_dep = dependency('gsl', required: baselines)
if gsl_cg_dep.found()
  baseline_specs += {'name': 'gsl-cg', 'sources': files('gsl_cg.c'),
    'dependencies': [gsl_cg_dep, dependency('threads')]}
endif

subdir('lbfgspp')

baseline_names = []
foreach spec : baseline_specs
  plugin_specs += spec + {'kind': 'solver'}
  baseline_names += spec['name']
endforeach
