usm_fixture_dep = declare_dependency(
  include_directories: include_directories('.'),
  dependencies: [usm_dep, cmocka_dep],
  link_with: static_library('usm_fixture', 'fixture.c', dependencies: [usm_dep, cmocka_dep]),
)

foreach name : [
  'auth', 'blank_keys', 'bounds', 'cipher', 'config_lines', 'edges', 'incoming', 'keys',
  'message', 'outside_messages', 'peer_lines',
]
  program = executable('test_usm_' + name, 'test_' + name + '.c',
    c_args: '-DMESSAGES_TSV="@0@"'.format(meson.project_source_root() / '../shared/data/messages.tsv'),
    dependencies: usm_fixture_dep,
  )
  test('usm_' + name, program, suite: 'unit', timeout: 300)
endforeach

frail_calls = [
  'malloc', 'calloc', 'RAND_bytes', 'getentropy', 'mmap64', 'EVP_MD_fetch', 'EVP_MD_CTX_new',
  'EVP_DigestInit_ex2', 'EVP_DigestUpdate', 'EVP_DigestFinal_ex', 'EVP_MAC_fetch',
  'EVP_MAC_CTX_new', 'EVP_MAC_CTX_set_params', 'EVP_MAC_init', 'EVP_MAC_update', 'EVP_MAC_final',
  'EVP_CIPHER_fetch', 'OSSL_PROVIDER_query_operation', 'uk_cipher_run',
  'hc_key_init', 'hc_hmac_final', 'hc_verify', 'hc_verify_embedded',
]
test('usm_failures',
  executable('test_usm_failures', 'test_failures.c', 'frail_calls.c',
    dependencies: usm_fixture_dep, link_args: '-Wl,--wrap=' + ',--wrap='.join(frail_calls)),
  suite: 'unit', timeout: 300,
)

test('usm_old_openssl',
  executable('test_usm_old_openssl', 'test_old_openssl.c',
    dependencies: usm_fixture_dep, link_args: '-Wl,--wrap=EVP_MAC_init'),
  suite: 'unit',
)
