diagnosis_sources = files('curvature.c', 'diagnosis.c', 'eigenvectors.c', '../solver/saved_model.c')
layers += static_library('detached', '../space/detached.c',
  kwargs: internal + {'c_args': library_args + ['-DSECANT_SPACE_INTERNALS']})
