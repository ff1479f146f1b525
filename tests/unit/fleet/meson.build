fuzz_targets += {'answers': [fleet_dep], 'hosts': [fleet_dep]}

foreach name : ['hosts']
  program = executable('test_fleet_' + name, 'test_' + name + '.c',
    dependencies: [fleet_dep, usm_fixture_dep],
  )
  test('fleet_' + name, program, suite: 'unit', timeout: 300)
endforeach
