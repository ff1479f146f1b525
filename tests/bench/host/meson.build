shared_module('meter', 'meter.c', name_prefix: '', dependencies: netsnmp_dep)
executable('send_traps', 'send_traps.c', dependencies: usm_dep)
shared_module('hosts_files', 'hosts_files.c', name_prefix: '')
