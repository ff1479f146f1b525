usm_fixture_dep = declare_dependency(
  include_directories: include_directories('.'),
  dependencies: [usm_dep, cmocka_dep],
  link_with: static_library('usm_fixture', 'fixture.c', dependencies: [usm_dep, cmocka_dep]),
)

foreach name : ['auth', 'bounds', 'config_lines', 'incoming', 'keys', 'message', 'outside_messages']
  program = executable('test_usm_' + name, 'test_' + name + '.c',
    c_args: '-DMESSAGES_TSV="@0@"'.format(meson.project_source_root() / '../shared/data/messages.tsv'),
    dependencies: usm_fixture_dep,
  )
  test('usm_' + name, program, suite: 'unit', timeout: 300)
endforeach
