gauss_newton_sources = files('damping.c', 'judge.c', 'normal.c')
