# The module's own objects. As an archive, only the readers of the configuration get linked.
host_reader_dep = declare_dependency(
  compile_args: host_args,
  dependencies: [usm_dep, netsnmp_dep, dl_dep],
  link_with: static_library('host_reader',
    objects: module.extract_objects(host_sources)),
)

check_deps = [credentials_dep, host_reader_dep]
check_dep = declare_dependency(
  dependencies: check_deps,
  link_with: static_library('check',
    'access.c', 'bans.c', 'engine.c', 'hosts.c', 'judge.c', 'library.c', 'lines.c', 'list.c',
    'read.c', 'report.c', 'rights.c', 'secrets.c', 'sessions.c', 'settings.c', 'settle.c',
    'spelling.c', 'users.c', 'service/account.c', 'service/credentials.c', 'service/sandbox.c',
    'service/service.c', 'service/syntax.c', 'service/unit.c',
    dependencies: check_deps),
)

tools_sources += files('check.c', 'json.c', 'text.c')
tools_deps += check_dep
