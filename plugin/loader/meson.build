loader_sources = files('imports.c', 'library_start.c', 'linkage.c', 'loaded.c', 'module.c')
stub_sources = files('loaded.c', 'stub/notice.c', 'stub/preload.c', 'stub/watch.c')
if get_option('interpose')
  stub_sources += files('stub/interpose.c')
endif
