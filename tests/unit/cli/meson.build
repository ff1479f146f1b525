foreach name : ['capture', 'credentials']
  program = executable('test_cli_' + name, 'test_' + name + '.c',
    dependencies: [judge_dep, usm_fixture_dep],
  )
  test('cli_' + name, program, suite: 'unit', timeout: 300)
endforeach
