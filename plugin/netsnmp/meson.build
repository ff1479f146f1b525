host_sources = files('host.c')
# From the lowest layer up. Each includes only those before it; scripts/layers holds them to that.
foreach folder : ['tables', 'config', 'peers', 'guard', 'explain', 'model', 'lifecycle']
  subdir(folder)
endforeach
