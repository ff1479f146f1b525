credentials_dep = declare_dependency(
  dependencies: capture_dep,
  link_with: static_library('credentials',
    'directives.c', 'netsnmp.c', 'pitfalls.c', 'prompt.c', 'reader.c', 'settings.c', 'store.c',
    'wireshark.c',
    dependencies: capture_dep),
)

tools_sources += files('flags.c')
