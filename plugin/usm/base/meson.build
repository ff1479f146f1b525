usm_sources += files('table.c', 'text.c')
