capture_deps = [base_dep, dependency('libpcap', version: '>= 1.10'), dependency('zlib')]
capture_dep = declare_dependency(
  include_directories: include_directories('..'),
  dependencies: capture_deps,
  link_with: static_library('capture',
    'blocks.c', 'endpoint.c', 'file.c', 'fragments.c', 'ip.c', 'items.c',
    'packet.c', 'pcap.c', 'pcapng.c', 'sniff.c', 'source.c', 'streams.c', 'wrapping.c',
    'text/dump.c', 'text/labels.c', 'text/rows.c', 'text/row_block.c', 'text/runs.c',
    'text/run_block.c', 'text/tidy.c',
    include_directories: include_directories('..'),
    dependencies: capture_deps),
)
