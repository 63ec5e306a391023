# A wheel, or a program that embeds the library, may run on other machines. `./dev paper` does not
# install the headers, so even -Dbaselines=enabled does not insist on them.
if baselines.disabled() or get_option('wheel') or meson.is_subproject() or meson.is_cross_build()
  subdir_done()
endif
eigen_dep = dependency('eigen3', required: false, include_type: 'system')
if not (eigen_dep.found() and add_languages('cpp', required: false, native: false))
  subdir_done()
endif
cpp = meson.get_compiler('cpp')
if not cpp.has_header('LBFGS.h', dependencies: eigen_dep)
  subdir_done()
endif

lbfgspp_native = cpp.get_supported_arguments('-march=native')
lbfgspp_needs = []
foreach feature : ['avx', 'avx2', 'avx512f']
  if cpp.get_define('__@0@__'.format(feature.to_upper()), args: lbfgspp_native) != ''
    lbfgspp_needs = ['-DBUILT_FOR="@0@"'.format(feature)]
  endif
endforeach

# GCC 12 takes the undefined vectors of its own AVX-512 header for mistakes.
lbfgspp_quiet = cpp.get_supported_arguments('-Wno-maybe-uninitialized', '-Wno-uninitialized')
baseline_specs += {'name': 'lbfgspp', 'sources': files('plugin.c'), 'c_args': lbfgspp_needs,
  'link_with': static_library('lbfgspp', 'solve.cpp',
    cpp_args: source_warnings + lbfgspp_native + lbfgspp_quiet + ['-DNDEBUG'],
    include_directories: public_include,
    dependencies: eigen_dep,
    gnu_symbol_visibility: 'inlineshidden',
    pic: true)}
