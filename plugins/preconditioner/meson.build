subdir('cholesky')
subdir('given')
