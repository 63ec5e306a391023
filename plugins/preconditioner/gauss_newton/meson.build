gauss_newton_sources = files('box.c', 'damping.c', 'judge.c', 'normal.c')
