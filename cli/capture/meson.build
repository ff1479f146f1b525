capture_deps = [usm_dep, dependency('libpcap', version: '>= 1.10')]
capture_dep = declare_dependency(
  include_directories: include_directories('..'),
  dependencies: capture_deps,
  link_with: static_library('capture',
    'dump.c', 'endpoint.c', 'file.c', 'fragments.c', 'hex_line.c', 'lines.c', 'map.c', 'packet.c',
    'sniff.c', 'streams.c',
    dependencies: capture_deps),
)
