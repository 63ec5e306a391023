script_modules = custom_target(output: 'baked_modules.c', capture: true,
  input: ['lua/bytecode.lua', 'lua/carry.lua', 'lua/definition.lua', 'lua/kinds.lua',
    'lua/misspelt.lua', 'lua/names.lua', 'lua/options.lua', 'lua/own_preconditioner.lua',
    'lua/preconditioner.lua', 'lua/reach.lua', 'lua/snapshot.lua', 'lua/use.lua'],
  command: [bake, 'baked_modules', '@INPUT@'])

# The program links this, and so does the reader that the library loads for a Lua file.
script_library = static_library('script', script_modules,
  files('call.c', 'carry.c', 'combination.c', 'fields.c', 'files.c', 'instance.c', 'lazy.c',
    'modules.c', 'requests.c', 'state.c', 'values.c',
    'callees/arguments.c', 'callees/callees.c', 'callees/on_pairs.c', 'callees/others.c',
    'callees/pairs_view.c', 'callees/subproblem.c',
    'kinds/eigenvalues.c', 'kinds/first_step.c', 'kinds/init.c', 'kinds/pairs.c',
    'kinds/preconditioner.c', 'kinds/problem.c', 'kinds/projection.c', 'kinds/radius.c',
    'kinds/scaling.c',
    'kinds/subproblem.c', 'kinds/update.c', 'pairs/lent.c', 'pairs/pair.c', 'pairs/table.c',
    'preconditioner/factored.c', 'preconditioner/given.c', 'preconditioner/matrix.c',
    'preconditioner/offer.c', 'preconditioner/parts.c', 'preconditioner/point.c'),
  dependencies: lua_dep,
  kwargs: internal + {'include_directories': private_include})
