examples_dir = get_option('datadir') / 'doc/usmkit/examples'

install_data('fail2ban/usmkit.conf', install_dir: examples_dir / 'fail2ban')
install_data('nginx/traps.conf', install_dir: examples_dir / 'nginx')

foreach daemon : ['snmpd', 'snmptrapd', 'apache2', 'collectd', 'zabbix-proxy', 'zabbix-server']
  drop_in = configure_file(
    input: 'systemd/usmkit.conf.in',
    output: daemon + '-drop-in.conf',
    configuration: {
      'daemon': daemon,
      'module': module_dir / 'usmkit.so',
      'command': get_option('prefix') / get_option('bindir') / 'usmkit',
    },
  )
  install_data(drop_in,
    install_dir: examples_dir / 'systemd',
    rename: daemon + '.service.d/usmkit.conf',
  )
endforeach

subdir('http_digest')
