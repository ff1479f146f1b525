host_sources += files('lifecycle.c', 'record.c')
