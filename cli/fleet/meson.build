subdir('hosts')

fleet_deps = [judge_dep, netsnmp_dep, hosts_deps, dependency('threads')]
fleet_dep = declare_dependency(
  dependencies: fleet_deps,
  link_with: static_library('fleet',
    hosts_sources,
    'talk/engine_id.c', 'talk/link.c', 'talk/pdu.c', 'talk/peer.c', 'talk/pool.c',
    'search/advice.c', 'search/choice.c', 'search/explain.c', 'search/search.c', 'search/users.c',
    'search/verdict.c', 'search/way.c',
    'rotate/key_change.c', 'rotate/user_table.c',
    dependencies: fleet_deps),
)

tools_sources += files(
  'run/client_policy.c', 'run/json.c', 'run/options.c', 'run/results.c', 'run/run.c', 'run/table.c',
  '../interrupt.c', 'probe/findings.c', 'probe/probe.c', 'probe/recipe.c', 'probe/steps.c',
  'rotate/change.c', 'rotate/job.c', 'rotate/plan.c', 'rotate/rotate.c', 'rotate/suspects.c',
)
tools_deps += [fleet_dep, host_reader_dep]
