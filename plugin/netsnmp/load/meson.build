host_sources += files('lifecycle.c', 'linkage.c')
