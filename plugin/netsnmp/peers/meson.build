host_sources += files('clocks.c', 'credentials.c', 'session.c', 'session_entry.c')
