guard_fixture_dep = declare_dependency(
  dependencies: usm_fixture_dep,
  link_with: static_library('guard_fixture', 'scratch.c', dependencies: usm_fixture_dep),
)

foreach name : ['known_lines', 'known_file', 'sources']
  test('usm_' + name,
    executable('test_usm_' + name, 'test_' + name + '.c', dependencies: guard_fixture_dep),
    suite: 'unit', timeout: 300,
  )
endforeach

# test_known_failures.c has the same list.
frail_file_calls = ['malloc', 'calloc', 'realloc', 'open64', 'fstat64', 'pread64', 'flock', 'write']
test('usm_known_failures',
  executable('test_usm_known_failures', 'test_known_failures.c',
    dependencies: guard_fixture_dep, link_args: '-Wl,--wrap=' + ',--wrap='.join(frail_file_calls)),
  suite: 'unit', timeout: 300,
)
