# The package as a wheel holds it. Files are listed, so that no cache or stray file gets in.
python.install_sources(
  files('secant/__init__.py', 'secant/_adaptive.py', 'secant/_noise.py',
    'secant/_arrays.py', 'secant/_bounds.py', 'secant/_check.py',
    'secant/_diagonal.py', 'secant/_differences.py', 'secant/_drop_in.py', 'secant/_endings.py',
    'secant/_function.py', 'secant/_guard.py', 'secant/_init.py', 'secant/_inverse_hessian.py',
    'secant/_iterations.py', 'secant/_keywords.py',
    'secant/_library.py', 'secant/_method.py', 'secant/_minimize.py', 'secant/_objective.py',
    'secant/_pairs.py', 'secant/_plugin.py',
    'secant/_problem.py', 'secant/_ranks.py', 'secant/_replace.py',
    'secant/_results.py', 'secant/_solve.py', 'secant/_state.py', 'secant/_trials.py',
    'secant/_inspection.py', 'secant/_model.py', 'secant/_saved_model.py', 'secant/_snapshots.py',
    'secant/_hessian.py', 'secant/_products.py', 'secant/_requests.py',
    'secant/_given.py', 'secant/_least_squares.py', 'secant/_preconditioner.py',
    'secant/_leaves.py', 'secant/_trees.py', 'secant/_tree_bounds.py', 'secant/_tree_functions.py',
    'secant/_progress.py', 'secant/_result.py', 'secant/_stepper.py',
    'secant/py.typed'),
  pure: false,
  subdir: 'secant')
