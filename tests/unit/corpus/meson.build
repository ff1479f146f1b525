program = executable('test_corpus', 'test_replay.c',
  c_args: '-DCORPUS="@0@"'.format(meson.project_source_root() / 'pcaps'),
  dependencies: [usm_fixture_dep, capture_dep],
)
test('corpus', program, suite: 'unit', timeout: 300)
