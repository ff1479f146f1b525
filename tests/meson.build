cmocka_dep = dependency('cmocka')

subdir('unit/hmac_core')
subdir('unit/usm')
subdir('unit/corpus')
subdir('unit/cli')
subdir('probes')
subdir('fuzz')
