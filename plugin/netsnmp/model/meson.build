host_sources += files('decode.c', 'discovery.c', 'encode.c', 'report.c', 'secmod.c', 'sender.c', 'state_ref.c')
