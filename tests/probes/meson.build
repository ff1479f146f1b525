# Programs and preloads that the integration tests run beside the real ones.
shared_module('fatal_crypto', 'fatal_crypto.c', name_prefix: '')
shared_module('other_version', 'other_version.c', name_prefix: '')
executable('poller', 'poller.c', dependencies: [netsnmp_dep, dependency('threads')])
