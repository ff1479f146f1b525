usm_sources += files('policy.c', 'secret_source.c', 'user_line.c', 'user_line_doubt.c')
