subdir('cholesky')
