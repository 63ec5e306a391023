configure_file(output: 'folders.h', configuration: {
  'SOURCE_FOLDER': '"@0@"'.format(meson.project_source_root()),
  'DATA_FOLDER': '"@0@"'.format(get_option('datadir')),
  'INCLUDE_FOLDER': '"@0@"'.format(get_option('includedir')),
  'SECANT_PROGRAM_VERSION': '"@0@"'.format(meson.project_version()),
})
program_deps += declare_dependency(include_directories: include_directories('.'))
program_sources += files('files.c', 'init.c', 'instance.c', 'modules.c', 'plugins.c', 'problem.c',
  'shipped.c', 'state.c')

# Text files become C strings, so that the program needs nothing beside it.
fs = import('fs')
baked_lists = {
  'baked_modules': {
    'folder': 'lua',
    'files': ['bytecode.lua', 'definition.lua', 'names.lua', 'options.lua', 'snapshot.lua'],
  },
  'baked_templates': {
    'folder': '../cli/solving/templates',
    'files': ['init.c', 'update.c', 'subproblem.c', 'radius.c', 'problem.c', 'solver.c', 'init.lua',
      'problem.lua', 'meson.build.in', 'race.lua', 'race_problem.lua'],
  },
}
foreach list, spec : baked_lists
  entries = []
  foreach name : spec['files']
    text = fs.read(spec['folder'] / name)
    foreach special : ['\\', '"', '?']
      text = text.replace(special, '\\' + special)
    endforeach
    entries += '    {"@0@",\n"'.format(name) + text.replace('\n', '\\n"\n"') + '"},'
  endforeach
  program_sources += configure_file(input: 'baked.c.in', output: list + '.c',
    configuration: {'LIST': list, 'FILES': '\n'.join(entries)})
endforeach
