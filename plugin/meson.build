subdir('usm')
if get_option('core_only')
  subdir_done()
endif

# Only libnetsnmp is linked. The MIB finds the agent library in snmpd, through weak symbols.
netsnmp_dep = dependency('netsnmp', version: '>= 5.9', include_type: 'system')
dl_dep = cc.find_library('dl', required: false)
module_dir = get_option('prefix') / get_option('libdir') / 'usmkit'

# The soname is what tells one layout of Net-SNMP's structures from another.
netsnmp_file = netsnmp_dep.get_variable(pkgconfig: 'libdir') / 'libnetsnmp.so'
netsnmp_headers = run_command(find_program('objdump'), '-p', netsnmp_file, check: true).stdout()
netsnmp_soname = netsnmp_headers.split('SONAME')[1].split()[0]

netsnmp_parts = netsnmp_dep.version().split('.')
host_args = [
  '-DUSMKIT_NETSNMP_VERSION="@0@"'.format(netsnmp_dep.version()),
  '-DUSMKIT_NETSNMP_SERIES="@0@.@1@"'.format(netsnmp_parts[0], netsnmp_parts[1]),
  '-DUSMKIT_NETSNMP_SONAME="@0@"'.format(netsnmp_soname),
]

# Version 5.9.5 renamed one field that we use and added another.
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
subdir('loader')

# PDUs in flight, and callbacks, may call into either file after dlclose().
nodelete = '-Wl,-z,nodelete'

module = shared_module('usmkit-usm', loader_sources, host_sources,
  name_prefix: '',
  c_args: host_args,
  dependencies: [usm_dep, mib_dep, netsnmp_dep, dl_dep],
  gnu_symbol_visibility: 'hidden',
  link_args: [
    nodelete,
    '-Wl,--version-script=' + meson.current_source_dir() / 'loader/usmkit.map',
    # A function that this Net-SNMP lacks should fail the build, not the load.
    get_option('b_lundef') ? ['-Wl,--no-undefined'] : [],
  ],
  link_depends: 'loader/usmkit.map',
  install: true,
  install_dir: module_dir,
)

stub = shared_module('usmkit', stub_sources,
  name_prefix: '',
  c_args: [host_args, '-DUSMKIT_MODULE_DIR="@0@"'.format(module_dir)],
  dependencies: dl_dep,
  gnu_symbol_visibility: 'hidden',
  # Each segment less is a mapping less in every process.
  link_args: [nodelete, '-Wl,-z,noseparate-code'],
  # It is called before a sanitizer's runtime has started.
  override_options: 'b_sanitize=none',
  build_rpath: meson.current_build_dir(),
  install: true,
  install_dir: module_dir,
)
