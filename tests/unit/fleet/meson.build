foreach name : ['hosts', 'key_change']
  program = executable('test_fleet_' + name, 'test_' + name + '.c',
    c_args: '-DKEY_CHANGES_TSV="@0@"'.format(
      meson.project_source_root() / '../shared/data/vectors/keychange.tsv'),
    dependencies: [fleet_dep, usm_fixture_dep],
  )
  test('fleet_' + name, program, suite: 'unit', timeout: 300)
endforeach

# For tests/integration/test_host_lists.py
executable('list_hosts', 'list_hosts.c',
  '../../../cli/command.c', '../../../cli/credentials/flags.c', '../../../cli/fleet/hosts/file.c',
  dependencies: fleet_dep,
)
