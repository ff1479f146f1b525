host_sources += files('lifecycle.c')
