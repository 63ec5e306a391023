program_sources += files('archive.c', 'files.c', 'layout.c', 'readme.c')
