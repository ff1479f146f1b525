host_sources += files(
  'denial.c', 'hint_output.c', 'log_limit.c', 'proofs.c', 'refusal.c', 'request_hint.c',
  'session_hint.c', 'user_hint.c',
)
