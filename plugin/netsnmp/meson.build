host_sources = files('host.c', 'imports.c')
foreach folder : ['config', 'explain', 'guard', 'load', 'model', 'peers']
  subdir(folder)
endforeach
