host_sources += files(
  'clock_table.c', 'clocks.c', 'credentials.c', 'session.c', 'session_entry.c', 'user_table.c',
)
