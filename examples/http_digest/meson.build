# Nothing here is installed. The library is built only for the programs and the tests.
http_digest_dep = declare_dependency(
  include_directories: include_directories('.'),
  dependencies: hmac_core_dep,
  link_with: static_library('http_digest', 'digest.c', 'domain.c', 'syntax.c', 'verifier.c',
    dependencies: hmac_core_dep,
    build_by_default: false,
  ),
)

microhttpd_dep = dependency('libmicrohttpd', version: '>= 0.9.71', required: false,
  method: 'pkg-config')
curl_dep = dependency('libcurl', version: '>= 7.84', required: false, method: 'pkg-config')
if microhttpd_dep.found() and curl_dep.found()
  executable('server', 'server.c', 'secrets.c', dependencies: [http_digest_dep, microhttpd_dep])
  executable('client', 'client.c', 'secrets.c', dependencies: [http_digest_dep, curl_dep])
endif
