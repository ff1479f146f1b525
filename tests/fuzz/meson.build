judge_dep = declare_dependency(sources: 'judge.c', dependencies: usm_dep)

# Target NAME is fuzz_NAME.c. Its seeds come from seeds_NAME.py, or seeds.py's function NAME.
fuzz_targets = {
  'answers': [fleet_dep],
  'check': [check_dep],
  'config': [usm_dep, netsnmp_dep],
  'credentials': [credentials_dep],
  'dump': [capture_dep],
  'file': [capture_dep],
  'hosts': [fleet_dep],
  'http_digest': [usm_dep, http_digest_dep],
  'known_engines': [usm_dep],
  'message': [judge_dep],
  'packet': [capture_dep],
  'signed': [judge_dep],
  'sources': [usm_dep],
}

fuzzers = []
foreach name, deps : fuzz_targets
  # Any other build only compiles them, so that they are linted and cannot rot.
  fuzzers += build_target('fuzz_' + name, 'fuzz_' + name + '.c',
    target_type: get_option('fuzz') ? 'executable' : 'static_library',
    dependencies: deps,
    link_args: get_option('fuzz') ? ['-fsanitize=fuzzer'] : [],
  )
endforeach
alias_target('fuzzers', fuzzers)
