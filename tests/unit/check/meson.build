test('usm_secret_source',
  executable('test_usm_secret_source', 'test_secret_source.c', dependencies: [usm_dep, cmocka_dep]),
  suite: 'unit',
)
