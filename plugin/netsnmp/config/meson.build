host_sources += files(
  'config.c', 'create_user.c', 'file_content.c', 'files.c', 'kept.c', 'own_user.c', 'peer_files.c',
  'print.c', 'reading.c', 'saved_users.c', 'sources.c', 'user_list.c', 'user_origins.c',
  'user_parser.c',
)
