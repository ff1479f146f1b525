foreach page : ['usmkit.1', 'usmkit.conf.5']
  install_man(configure_file(
    input: page + '.in',
    output: page,
    configuration: {
      'version': meson.project_version(),
      'module': module_dir / 'usmkit.so',
      'examples': get_option('prefix') / examples_dir,
      'mibdir': mib_dir,
    },
  ))
endforeach
