subdir('usm')
if get_option('core_only')
  subdir_done()
endif

# Only libnetsnmp is linked. The MIB finds the agent library in snmpd, through weak symbols.
netsnmp_dep = dependency('netsnmp', version: '>= 5.9', include_type: 'system')
module_dir = get_option('prefix') / get_option('libdir') / 'usmkit'

# Version 5.9.5 renamed one field that we use and added another.
host_args = ['-DUSMKIT_NETSNMP_VERSION="@0@"'.format(netsnmp_dep.version())]
foreach macro, field : {
  'HOST_HAS_PARSE_LINE1': ['struct config_line', 'parse_line1'],
  'HOST_HAS_SESSION_USER': ['netsnmp_session', 'sessUser'],
}
  if cc.has_member(field[0], field[1], args: '-D_GNU_SOURCE', dependencies: netsnmp_dep,
    prefix: '#include <net-snmp/net-snmp-config.h>\n#include <net-snmp/net-snmp-includes.h>')
    host_args += '-D' + macro
  endif
endforeach

subdir('netsnmp')

module = shared_module('usmkit',
  'module.c',
  get_option('interpose') ? ['interpose.c'] : [],
  host_sources,
  name_prefix: '',
  c_args: host_args,
  dependencies: [usm_dep, mib_dep, netsnmp_dep, dependency('dl')],
  gnu_symbol_visibility: 'hidden',
  # PDUs in flight may call into the module after dlclose().
  link_args: ['-Wl,-z,nodelete', '-Wl,--version-script=' + meson.current_source_dir() / 'usmkit.map'],
  link_depends: 'usmkit.map',
  install: true,
  install_dir: module_dir,
)
