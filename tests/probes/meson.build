# Programs and preloads that the integration tests run beside the real ones.
probes = []
foreach name : [
  'fatal_crypto', 'fips_mode', 'heap_meter', 'no_calloc', 'noisy_mac', 'other_version',
]
  probes += shared_module(name, name + '.c', name_prefix: '', dependencies: dl_dep)
endforeach
probes += executable('poller', 'poller.c', dependencies: [netsnmp_dep, dependency('threads')])
probes += shared_module('binding', 'poller.c', name_prefix: '',
  dependencies: [netsnmp_dep, dependency('threads')])
probes += executable('redirect', 'redirect.c', dependencies: netsnmp_dep)
probes += executable('api_driver', 'api/driver.c', 'api/sessions.c', 'api/tables.c',
  'api/unusual.c', dependencies: netsnmp_dep)
probes += executable('attached_user', 'attached_user.c', dependencies: netsnmp_dep)

# Copies of the module in which some calls go astray.
foreach probe, names : {
  'frail': [
    'malloc', 'calloc', 'strdup', 'EVP_CIPHER_fetch', 'snmp_pdu_create',
    'snmp_register_callback', 'register_app_config_handler', 'snmp_clone_pdu', 'netsnmp_memdup',
    'snmpv3_make_report', 'snmp_sess_send', 'snmp_sess_async_send', 'asn_realloc',
    'snmp_pdu_realloc_rbuild', 'asn_realloc_rbuild_string', 'asn_realloc_rbuild_sequence',
  ],
  'no_lock': ['pthread_mutex_lock', 'pthread_mutex_unlock'],
}
  probes += shared_module(probe + '_usmkit', probe + '.c',
    name_prefix: '',
    objects: module.extract_all_objects(recursive: false),
    dependencies: [usm_dep, netsnmp_dep, dl_dep],
    gnu_symbol_visibility: 'hidden',
    link_args: ['-Wl,-z,nodelete', '-Wl,--wrap=' + ',--wrap='.join(names)],
  )
endforeach

# All that the tests of real daemons need.
alias_target('probes', probes, module, stub, cli)
