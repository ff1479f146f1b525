host_sources += files(
  'clocks.c', 'credentials.c', 'lines.c', 'requests.c', 'session.c', 'session_entry.c',
)
