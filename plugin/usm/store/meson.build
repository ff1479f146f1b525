usm_sources += files(
  'address.c', 'directory.c', 'engines.c', 'known_engines.c', 'sources.c', 'user.c',
  'known/disk.c', 'known/file.c', 'known/lines.c', 'known/list.c',
)
