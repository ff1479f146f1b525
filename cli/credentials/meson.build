credentials_dep = declare_dependency(
  dependencies: capture_dep,
  link_with: static_library('credentials',
    'netsnmp.c', 'reader.c', 'settings.c', 'store.c', 'wireshark.c', dependencies: capture_dep),
)
