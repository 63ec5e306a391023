foreach kind : ['problem', 'solver']
  plugin_specs += {'kind': kind, 'name': 'python', 'c_args': extensions,
    'sources': files(kind + '.c', 'interpreter.c', 'session.c'),
    'dependencies': [dependency('dl', required: false), dependency('threads')]}
endforeach

# The plugins find these beside themselves, in the build tree too.
plugin_modules += import('fs').copyfile('serve.py', install: true, install_dir: plugin_dir / 'python')
subdir('secant_bridge')
