subdir('lib')

# Here, not in lib/: users' scripts know the library as build/core/libsecant.so.
# A wheel can hold no links, so there it has no version.
libsecant = shared_library('secant',
  objects: engine.extract_all_objects(recursive: true), # zig refuses the flags of link_whole
  link_with: [support] + kernel_libraries,
  link_args: inlines_layers ? ['-flto=auto'] : [],
  dependencies: engine_deps,
  install: true,
  install_dir: library_dir,
  kwargs: get_option('wheel') ? {} : {'version': meson.project_version(), 'soversion': '0'})
secant_dep = declare_dependency(link_with: libsecant, include_directories: public_include)

# For tests and benchmarks of what the library does not export.
internals_dep = declare_dependency(link_with: [engine, support] + kernel_libraries,
  link_args: inlines_layers ? ['-fno-lto'] : [],
  dependencies: engine_deps,
  include_directories: library_include)
