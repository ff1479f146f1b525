host_sources += files('identity.c', 'lifecycle.c', 'own_clock.c', 'record.c')
