tools_sources += files(
  'apart.c', 'items.c', 'look.c', 'maps.c', 'processes.c', 'record.c', 'rows.c', 'status.c',
  'survey.c', 'text.c',
)
