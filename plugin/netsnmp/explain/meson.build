host_sources += files('log_limit.c', 'refusal.c', 'session_hint.c')
