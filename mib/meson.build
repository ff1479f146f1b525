# Compiled into the module.
mib_dep = declare_dependency(
  include_directories: include_directories('.'),
  sources: files('burst.c', 'mib.c', 'objects.c', 'user_rows.c', 'values.c'),
)

mib_dir = get_option('mibdir') != '' ? get_option('mibdir') : get_option('datadir') / 'snmp/mibs'
mib_dir = get_option('prefix') / mib_dir
install_data('USMKIT-MIB.txt', install_dir: mib_dir)

netsnmp_config = find_program('net-snmp-config', required: false)
if netsnmp_config.found()
  searched = run_command(netsnmp_config, '--default-mibdirs', check: false).stdout().strip()
  if mib_dir not in searched.split(':')
    summary('MIB', 'Net-SNMP will not look in its folder; add to snmp.conf: mibdirs +' + mib_dir)
  endif
endif
