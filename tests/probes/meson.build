# Programs and preloads that the integration tests run beside the real ones.
foreach name : ['fatal_crypto', 'fips_mode', 'noisy_mac', 'other_version']
  shared_module(name, name + '.c', name_prefix: '', dependencies: dependency('dl'))
endforeach
executable('poller', 'poller.c', dependencies: [netsnmp_dep, dependency('threads')])
executable('attached_user', 'attached_user.c', dependencies: netsnmp_dep)
