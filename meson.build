project('usmkit', 'c',
  version: '0.2.0',
  license: 'BSD-3-Clause',
  meson_version: '>= 0.61',
  default_options: [
    'c_std=c11', 'buildtype=debugoptimized', 'warning_level=3', 'b_pie=true',
  ],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DUSMKIT_VERSION="@0@"'.format(meson.project_version()),
  '-DUSMKIT_MODULE_NAME="usmkit-usm.so"',
  cc.get_supported_arguments(
    '-Wshadow', '-Wconversion', '-Wformat=2', '-Wundef', '-Wvla', '-Wwrite-strings',
    '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wimplicit-fallthrough',
    '-fstack-protector-strong', '-fstack-clash-protection', '-fcf-protection',
  ),
  language: 'c',
)
# FORTIFY needs the optimiser, and hides calls from the sanitizers.
if get_option('optimization') not in ['0', 'plain'] and get_option('b_sanitize') == 'none'
  add_project_arguments('-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=2', language: 'c')
endif
add_project_link_arguments(
  cc.get_supported_link_arguments('-Wl,-z,relro', '-Wl,-z,now', '-Wl,-z,noexecstack'),
  language: 'c',
)

subdir('hmac_core')
if not get_option('core_only')
  subdir('mib')
endif
subdir('plugin')
if not get_option('core_only')
  subdir('cli')
  subdir('completions')
  subdir('examples')
  subdir('man')
endif

if get_option('tests')
  subdir('tests')
endif
if get_option('tests') or get_option('core_only')
  subdir('tests/constant_time')
  subdir('tests/cross')
endif
if get_option('bench')
  subdir('tests/bench')
endif
