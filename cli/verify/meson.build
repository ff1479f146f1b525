judge_dep = declare_dependency(
  dependencies: credentials_dep,
  link_with: static_library('judge', 'diagnose.c', 'judge.c', 'variations.c', 'watch.c',
    dependencies: credentials_dep),
)
