host_sources += files('guard.c', 'places.c')
