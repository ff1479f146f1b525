usm_parser_dep = declare_dependency(
  include_directories: include_directories('..'),
  link_with: static_library('usm_parser', 'message.c',
    include_directories: '..', pic: true, gnu_symbol_visibility: 'hidden'),
)
if get_option('core_only')
  subdir_done()
endif

usm_sources = files(
  'auth.c', 'clock.c', 'incoming.c', 'init.c', 'message_hint.c', 'outgoing.c', 'priv.c', 'replay.c',
  'status.c',
)
foreach folder : ['base', 'config', 'crypto', 'store']
  subdir(folder)
endforeach

usm_deps = [
  hmac_core_dep, usm_parser_dep, dependency('libcrypto', version: '>= 3.0'), dependency('threads'),
]
usm_dep = declare_dependency(
  dependencies: usm_deps,
  link_with: static_library('usm', usm_sources,
    dependencies: usm_deps, pic: true, gnu_symbol_visibility: 'hidden'),
)
