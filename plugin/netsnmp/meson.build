host_sources = files('host.c', 'imports.c')
foreach folder : ['config', 'explain', 'load', 'model', 'peers']
  subdir(folder)
endforeach
