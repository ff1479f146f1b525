hosts_sources = files('address.c', 'cells.c', 'list.c')
hosts_deps = []
