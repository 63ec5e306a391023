# A module file serves only the compiler that made it, so the source is installed too, as one file.
# Each part uses only those before it.
fortran_source_dir = get_option('datadir') / 'secant/fortran'
fortran_source = custom_target(output: 'secant.f90',
  input: ['c_interface.f90', 'messages.f90', 'methods.f90', 'results.f90', 'tasks.f90', 'sums.f90',
    'callback.f90', 'reverse.f90', 'secant.f90'],
  command: ['cat', '@INPUT@'],
  capture: true,
  install: true,
  install_dir: fortran_source_dir)

wants_fortran = get_option('fortran').disable_auto_if(meson.is_cross_build())
has_fortran = add_languages('fortran', native: false, required: wants_fortran)
if has_fortran
  fortran = meson.get_compiler('fortran')
  has_fortran = wants_fortran.require(fortran.get_id() == 'gcc',
    error_message: 'it needs gfortran; other compilers take the installed source').allowed()
endif
if not has_fortran
  subdir_done()
endif

# With -frecursive no local variable is static, so threads share none.
fortran_flags = ['-std=f2008', '-Wall', '-Wextra', '-fPIC', '-frecursive']
fortran_flags += get_option('optimization') == 'plain' ? [] : ['-O' + get_option('optimization')]
fortran_flags += get_option('debug') ? ['-g'] : []
fortran_flags += get_option('werror') ? ['-Werror'] : []
if get_option('b_sanitize') != 'none'
  fortran_flags += ['-fsanitize=@0@'.format(get_option('b_sanitize')), '-fcheck=all']
  # gfortran negates the unset stride of an optional array that is absent, and never uses it.
  fortran_flags += '-fno-sanitize=signed-integer-overflow'
endif

# Not in includedir: pkg-config drops -I/usr/include, where gfortran does not look for modules.
fortran_module_dir = 'secant/fortran'

# Meson's own rule cannot install a module file. After an edit it would also compile at every build,
# since gfortran leaves the date of a module file that has not changed.
fortran_compiled = custom_target(input: fortran_source, output: ['secant.o', 'secant.mod'],
  command: [fortran.cmd_array(), fortran_flags, get_option('fortran_args'), '-J@OUTDIR@',
    '-c', '@INPUT@', '-o', '@OUTPUT0@'],
  install: true,
  install_dir: [false, get_option('libdir') / fortran_module_dir])

# Static, so that a C program which is linked with it takes nothing from it.
static_library('secant-fortran', fortran_compiled[0], install: true)
