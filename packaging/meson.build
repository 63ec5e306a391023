install_subdir('../core/include/secant', install_dir: get_option('includedir'))

python_dir = get_option('python_dir')
if python_dir == ''
  python_dir = run_command(layout, 'python', prefix, check: true).stdout().strip()
endif
install_subdir('../python/secant', install_dir: python_dir, exclude_directories: '__pycache__')
library_name = host_machine.system() == 'darwin' ? 'libsecant.0.dylib' : 'libsecant.so.0'
install_symlink('libsecant.link', install_dir: python_dir / 'secant',
  pointing_to: run_command(layout, 'relative', prefix / python_dir / 'secant',
    prefix / get_option('libdir') / library_name, check: true).stdout().strip())

# With the run path, a user's program starts without LD_LIBRARY_PATH or ldconfig.
import('pkgconfig').generate(libsecant,
  description: 'Limited-memory quasi-Newton trust-region methods',
  libraries: [secant_dep] + (prefix == '/usr' ? [] : ['-Wl,-rpath,${libdir}']),
  variables: {
    'plugindir': '${libdir}/secant/plugins',
    'pythondir': '${prefix}' / python_dir,
  })

if get_option('program')
  foreach folder : ['configs', 'experiments']
    install_subdir('..' / folder, install_dir: get_option('datadir') / 'secant')
  endforeach

  install_data('completion.bash', rename: 'secant',
    install_dir: get_option('datadir') / 'bash-completion/completions')

  if meson.can_run_host_binaries()
    custom_target(input: ['manual.py', 'secant.1.in'], output: 'secant.1',
      command: [python, '@INPUT@', program, meson.project_version()],
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man1')
  endif
endif
