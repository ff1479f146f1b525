hmac_core_sources = files(
  'cpu.c', 'hash.c', 'hmac.c', 'kernel.c', 'secret.c', 'self_test.c',
  'md5.c', 'sha1.c', 'sha256.c', 'sha512.c',
)
hmac_core_args = []

if host_machine.cpu_family() == 'x86_64'
  hmac_core_args += '-DHC_X86_64'
  hmac_core_sources += files('x86_sha_ni.c')
endif

# Static only: callers own the structures, so their layout is no ABI to promise. Hidden, so that
# a module which links the library does not export it.
hmac_core_lib = static_library('hmac_core', hmac_core_sources,
  c_args: hmac_core_args,
  pic: true,
  gnu_symbol_visibility: 'hidden',
  install: true,
)
hmac_core_dep = declare_dependency(
  link_with: hmac_core_lib,
  include_directories: include_directories('.'),
)

install_headers('hmac_core.h')
import('pkgconfig').generate(hmac_core_lib,
  description: 'RFC 2104 HMAC over MD5, SHA-1 and SHA-2',
)
