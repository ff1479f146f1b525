usm_parser_dep = declare_dependency(
  include_directories: include_directories('..'),
  link_with: static_library('usm_parser', 'ber.c', 'message.c',
    pic: true, gnu_symbol_visibility: 'hidden'),
)
if get_option('core_only')
  subdir_done()
endif

usm_deps = [
  hmac_core_dep, usm_parser_dep, dependency('libcrypto', version: '>= 3.0'), dependency('threads'),
]
usm_dep = declare_dependency(
  dependencies: usm_deps,
  link_with: static_library('usm',
    'auth.c', 'cipher.c', 'clock.c', 'crypto.c', 'directory.c', 'engines.c', 'hint.c', 'incoming.c',
    'init.c', 'kdf.c', 'keys.c', 'outgoing.c', 'policy.c', 'priv.c', 'protocols.c', 'replay.c',
    'salt.c', 'status.c', 'table.c', 'text.c', 'user.c', 'user_line.c',
    dependencies: usm_deps, pic: true, gnu_symbol_visibility: 'hidden'),
)
