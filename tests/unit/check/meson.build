foreach name : ['secret_source', 'quoting']
  test('usm_' + name,
    executable('test_usm_' + name, 'test_' + name + '.c', dependencies: [usm_dep, cmocka_dep]),
    suite: 'unit',
  )
endforeach
