# Built and run by ./run, which says so if Valgrind is missing.
if cc.has_header('valgrind/memcheck.h')
  executable('check_taint', 'check_taint.c', 'planted.c', '../unit/hmac_core/vectors.c',
    include_directories: include_directories('../unit/hmac_core'),
    dependencies: hmac_core_dep,
    build_by_default: false,
  )
endif
