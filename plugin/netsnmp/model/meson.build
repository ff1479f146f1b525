host_sources += files(
  'answers.c', 'decode.c', 'discovery.c', 'encode.c', 'report.c', 'secmod.c', 'sender.c',
  'sessions.c', 'state_ref.c', 'tell.c',
)
