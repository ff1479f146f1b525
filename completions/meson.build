install_data('usmkit.bash',
  install_dir: get_option('datadir') / 'bash-completion/completions',
  rename: 'usmkit',
)
