# Built and run by ./run.
executable('check_cross',
  'check_cross.c', '../unit/hmac_core/residue.c', '../unit/hmac_core/vectors.c',
  include_directories: include_directories('../unit/hmac_core'),
  dependencies: [hmac_core_dep, usm_parser_dep, dependency('threads')],
  build_by_default: false,
)
