suites += {
  'name': 'library',
  'sources': files('test_threads.c', 'test_unicode.c'),
  'dependencies': [secant_dep, support_dep, dependency('threads'), dependency('iconv')],
}

# The library's way for systems other than Linux, tried on this one.
without_linux = static_library('without-linux',
  '../../core/lib/support/partial.c', '../../core/lib/support/system.c',
  c_args: '-U__linux__',
  include_directories: library_include)
suites += {
  'name': 'posix',
  'sources': files('test_posix.c'),
  'dependencies': [declare_dependency(link_with: without_linux)],
}
