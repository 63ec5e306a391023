foreach name : ['__init__', 'arrays', 'failure', 'imports', 'link', 'preconditioner', 'problem',
    'script', 'seeds', 'server', 'settings', 'solver', 'watch']
  plugin_modules += import('fs').copyfile(name + '.py', install: true,
    install_dir: plugin_dir / 'python/secant_bridge')
endforeach

# A problem gives its preconditioner in the forms that secant.minimize takes.
plugin_modules += import('fs').copyfile('../../../python/secant/_given.py', 'given.py',
  install: true, install_dir: plugin_dir / 'python/secant_bridge')
