usm_sources += files('directory.c', 'engines.c', 'user.c')
