host_sources += files('config.c', 'create_user.c', 'user_list.c')
