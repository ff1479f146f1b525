"""For a ThreadSanitizer build: the threads of test_sessions.py do race without the lock."""
import re

from lab import PROBES, access
from traffic import USER


def test_a_missing_lock_is_caught(lab):
    agent = lab.agent(access(USER), "stock")
    script = "".join(f"open {slot} {agent.address} ops SHA {USER.auth_pass} AES {USER.priv_pass}\n"
                     for slot in range(8))
    result = lab.run(PROBES / "poller", ours=False, stdin=script + "race 200\n",
                     env={"LD_PRELOAD": str(PROBES / "no_lock_usmkit.so")})
    assert re.search(r"SUMMARY: ThreadSanitizer: data race \S*/plugin/", result.stderr)
