hmac_test_args = [
  '-DHMAC_TSV="@0@"'.format(meson.project_source_root() / '../shared/data/vectors/hmac.tsv'),
]
if get_option('b_sanitize') != 'none' or get_option('b_coverage')
  hmac_test_args += '-DINSTRUMENTED'
endif

hmac_test_deps = [hmac_core_dep, cmocka_dep, dependency('libcrypto'), dependency('threads')]
hmac_harness = static_library('hmac_harness', 'harness.c', 'residue.c', 'vectors.c',
  dependencies: hmac_test_deps,
)

foreach name : ['vectors', 'oracle', 'refusals', 'secrets', 'kernels']
  program = executable('test_hmac_' + name, 'test_' + name + '.c',
    c_args: hmac_test_args,
    link_with: hmac_harness,
    dependencies: hmac_test_deps,
  )
  test('hmac_' + name, program, suite: 'unit', timeout: 300)
  if name == 'kernels'
    foreach kernel : ['portable', 'unknown']
      test('hmac_kernels_' + kernel, program, suite: 'unit', env: {'USMKIT_KERNEL': kernel})
    endforeach
  endif
endforeach
