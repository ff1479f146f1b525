host_sources += files('clock_table.c', 'user_table.c')
