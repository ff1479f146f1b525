hosts_sources = files('address.c', 'ansible.c', 'by_column.c', 'by_line.c', 'cells.c', 'heading.c',
  'json.c', 'list.c', 'nmap.c', 'records.c', 'rows.c', 'sheet.c', 'take.c', 'unread.c', 'value.c')
hosts_deps = [dependency('jansson')]

tools_sources += files('file.c')
