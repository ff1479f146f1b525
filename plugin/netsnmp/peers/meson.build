host_sources += files('credentials.c', 'session.c', 'user_table.c')
