foreach name : ['__init__', 'arrays', 'failure', 'imports', 'link', 'problem', 'script', 'seeds',
    'server', 'settings', 'solver', 'watch']
  plugin_modules += import('fs').copyfile(name + '.py', install: true,
    install_dir: plugin_dir / 'python/secant_bridge')
endforeach
