# The way from the installed command to our other files, so that a prefix can move as a whole.
from_dir = get_option('bindir')
to_dir = get_option('libdir') / 'usmkit'
if from_dir.startswith('/') or to_dir.startswith('/')
  from_dir = (get_option('prefix') / from_dir).strip('/')
  to_dir = module_dir.strip('/')
endif
private_dir = to_dir
foreach part : from_dir.split('/')
  private_dir = '..' / private_dir
endforeach

# It stands before every `usmkit run`, so it links nothing but libc.
cli = executable('usmkit', 'command.c', 'main.c', 'run.c', 'stand_in.c', 'tools.c',
  c_args: [
    '-DUSMKIT_INSTALLED_MODULE="@0@"'.format(private_dir / 'usmkit.so'),
    '-DUSMKIT_INSTALLED_TOOLS="@0@"'.format(private_dir / 'usmkit-tools'),
  ],
  install: true,
)

# Each folder adds its part of the second program.
tools_sources = files('command.c', 'main.c')
tools_deps = [dependency('jansson', version: '>= 2.11')]
foreach folder : ['base', 'capture', 'credentials', 'verify', 'check', 'fleet', 'status']
  subdir(folder)
endforeach

cli_tools = executable('usmkit-tools', tools_sources,
  c_args: '-DUSMKIT_TOOLS',
  dependencies: tools_deps,
  install: true,
  install_dir: module_dir,
)
