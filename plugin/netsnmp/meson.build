host_sources = files('host.c')
foreach folder : ['config', 'explain', 'load', 'model', 'peers']
  subdir(folder)
endforeach
