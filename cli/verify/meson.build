judge_dep = declare_dependency(
  dependencies: credentials_dep,
  link_with: static_library('judge',
    'banned.c', 'judge.c', 'pdu.c', 'trial_hint.c', 'variations.c', 'watch.c',
    dependencies: credentials_dep),
)

tools_sources += files('../key.c', '../verify.c', 'context.c', 'decrypted.c', 'json.c', 'options.c',
  'output.c', 'polls.c', 'summary.c')
tools_deps += judge_dep
