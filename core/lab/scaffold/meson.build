templates = files('templates/solver.c', 'templates/meson.build.in', 'templates/race.lua',
  'templates/race_bounds.lua', 'templates/race_preconditioner.lua', 'templates/race_problem.lua',
  'templates/problem.py', 'templates/solver.py', 'templates/use.lua')
foreach name : ['init', 'update', 'subproblem', 'radius', 'problem', 'pairs', 'scaling',
    'first_step', 'eigenvalues', 'projection', 'preconditioner']
  templates += ['templates' / name + '.c', 'templates' / name + '.lua']
endforeach
program_sources += files('scaffold.c')
program_sources += custom_target(output: 'baked_templates.c', capture: true,
  input: templates,
  command: [bake, 'baked_templates', '@INPUT@'])
