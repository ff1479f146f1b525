base_dep = declare_dependency(
  include_directories: include_directories('..'),
  dependencies: usm_dep,
  link_with: static_library('cli_base', 'lines.c', 'map.c', 'memory.c', dependencies: usm_dep),
)

tools_sources += files('terminal.c')
