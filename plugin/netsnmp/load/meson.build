host_sources += files('library_start.c', 'lifecycle.c', 'linkage.c', 'quick_start.c')
