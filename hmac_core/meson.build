hmac_core_sources = files(
  'cpu.c', 'hash.c', 'hmac.c', 'kernel.c', 'secret.c', 'self_test.c',
  'portable/md5.c', 'portable/sha1.c', 'portable/sha256.c', 'portable/sha512.c',
)
# The auto-vectoriser moves the hashes' scalar chains through vector registers, which slows them.
hmac_core_args = cc.get_supported_arguments('-fno-tree-vectorize', '-fno-tree-slp-vectorize')

# Engines that need flags of their own. kernel.c calls one only if the CPU has what it uses.
hmac_core_engines = {}
if host_machine.cpu_family() == 'x86_64'
  hmac_core_args += '-DHC_X86_64'
  hmac_core_sources += files('x86/md5.c', 'x86/sha1.c', 'x86/sha256.c')
  lanes = files('x86/lanes/sha1.c', 'x86/lanes/sha256.c', 'x86/lanes/sha512.c')
  hmac_core_engines = {'ssse3': [lanes, ['-DHC_LANES=1']], 'avx2': [lanes, ['-DHC_LANES=2']]}
elif (host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
      and host_machine.system() == 'linux')
  hmac_core_args += '-DHC_AARCH64'
  hmac_core_engines = {
    'armv8': [files('armv8/sha1.c', 'armv8/sha256.c'), ['-march=armv8-a+crypto']],
  }
endif

hmac_core_objects = []
foreach name, engine : hmac_core_engines
  hmac_core_objects += static_library('hmac_core_' + name, engine[0],
    c_args: hmac_core_args + engine[1],
    pic: true,
    gnu_symbol_visibility: 'hidden',
  ).extract_all_objects(recursive: false)
endforeach

# Static only: callers own the structures, so their layout is no ABI to promise. Hidden, so that
# a module which links the library does not export it.
hmac_core_lib = static_library('hmac_core', hmac_core_sources,
  c_args: hmac_core_args,
  objects: hmac_core_objects,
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
