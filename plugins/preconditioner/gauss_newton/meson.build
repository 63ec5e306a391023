gauss_newton_sources = files('box.c', 'damping.c', 'factor.c', 'judge.c', 'normal.c')
