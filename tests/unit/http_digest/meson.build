foreach name : ['syntax', 'digest']
  program = executable('test_http_' + name, 'test_' + name + '.c',
    dependencies: [http_digest_dep, cmocka_dep],
  )
  test('http_' + name, program, suite: 'unit')
endforeach
