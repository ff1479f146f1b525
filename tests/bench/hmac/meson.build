bench_hmac_sources = files(
  'bench_hmac.c', 'race.c', 'summary.c', 'work.c', '../../unit/hmac_core/vectors.c',
  'peer_gcrypt.c', 'peer_netsnmp.c', 'peer_nettle.c', 'peer_openssl_evp.c', 'peer_openssl_pads.c',
)
bench_hmac_deps = [
  hmac_core_dep,
  dependency('libcrypto'),
  dependency('libgcrypt'),
  dependency('nettle'),
  dependency('netsnmp', include_type: 'system'),
]
if host_machine.cpu_family() == 'x86_64'
  bench_hmac_sources += files('peer_ipsec_mb.c')
  bench_hmac_deps += declare_dependency(
    compile_args: '-DHAVE_IPSEC_MB',
    dependencies: cc.find_library('IPSec_MB', has_headers: 'intel-ipsec-mb.h'),
  )
endif

executable('bench_hmac', bench_hmac_sources,
  include_directories: include_directories('../../unit/hmac_core'),
  dependencies: bench_hmac_deps,
)

executable('bench_timing',
  'bench_timing.c', '../../constant_time/planted.c', '../../unit/hmac_core/vectors.c',
  include_directories: include_directories('../../constant_time', '../../unit/hmac_core'),
  dependencies: [hmac_core_dep, cc.find_library('m')],
)
