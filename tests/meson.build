cmocka_dep = dependency('cmocka')

subdir('unit/hmac_core')
subdir('unit/usm')
subdir('unit/corpus')
subdir('unit/cli')
subdir('unit/http_digest')
subdir('probes')
subdir('fuzz')
