usm_sources += files('policy.c', 'user_line.c')
