# Compiled into the module.
mib_dep = declare_dependency(
  include_directories: include_directories('.'),
  sources: files('burst.c', 'mib.c', 'objects.c', 'values.c'),
)

install_data('USMKIT-MIB.txt', install_dir: get_option('datadir') / 'snmp/mibs')
