"""The manual's steps, word for word, under a real systemd."""
import re

import pytest

import installed
from booted import container, step

pytestmark = pytest.mark.skipif(not installed.PACKAGE, reason="the steps are the package's")
REFUSED = 'usmkit: refused reason=unknown-user src=127.0.0.1 user="probe"'
STRANGER = {"snmpd": "snmpget -v3 -u probe -l noAuthNoPriv -t 9 127.0.0.1 .1.3",
            "snmptrapd": "snmpinform -v3 -u probe -l noAuthNoPriv -t 9 127.0.0.1 0 .1.3"}


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    with container(tmp_path_factory.mktemp("container"), "--bind-ro=/usr") as run:
        yield run


def state(shell, script):
    return re.findall(r"^(active|stock|stale|unknown): ", shell(script, check=False), re.M)


@pytest.mark.parametrize("daemon", ["snmpd", "snmptrapd"])
def test_enable_see_and_go_back(shell, daemon):
    enable, see, go_back = (step("README.md", title).replace("snmpd", daemon)
                            for title in ("Enable it", "See that it is active", "Go back"))

    def logs_a_refusal():
        before = shell(f"journalctl --sync; journalctl -u {daemon}").count(REFUSED)
        # The daemon answers in order, so by the second answer it has logged the first.
        for _ in range(2):
            assert "Unknown user name" in shell(STRANGER[daemon], check=False)
        return shell(f"journalctl --sync; journalctl -u {daemon}").count(REFUSED) > before

    shell("systemctl reset-failed")  # which also resets the limit on restarts
    assert not logs_a_refusal() and state(shell, see) == ["stock"]
    shell("set -e\n" + enable)
    assert logs_a_refusal() and state(shell, see) == ["active"]
    shell(f"systemctl reload {daemon}")
    assert logs_a_refusal() and state(shell, see) == ["active"]
    shell("set -e\n" + go_back)
    assert not logs_a_refusal() and state(shell, see) == ["stock"]


def test_recipe_for_a_poller(shell):
    shell("systemctl start collectd")
    assert state(shell, "usmkit status collectd") == ["stock"]
    shell("set -e\n" + step("docs/install.md", "in a poller").replace("zabbix-proxy", "collectd"))
    assert state(shell, "usmkit status collectd") == ["active"]
