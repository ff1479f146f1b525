"""The manual's steps, word for word, under a real systemd."""
import pytest

import installed
from booted import container, step
from lab import wait_for

pytestmark = pytest.mark.skipif(not installed.PACKAGE, reason="the steps are the package's")
REFUSED = 'usmkit: refused reason=unknown-user src=127.0.0.1 user="probe"'


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    with container(tmp_path_factory.mktemp("container"), "--bind-ro=/usr") as run:
        yield run


def has_module(shell, unit):
    return "usmkit-usm.so" in shell(f"cat /proc/$(systemctl show -P MainPID {unit})/maps")


@pytest.mark.parametrize("daemon", ["snmpd", "snmptrapd"])
def test_enable_see_and_go_back(shell, daemon):
    page = "README.md"
    [see] = [line for line in step(page, "See that it is active").splitlines()
             if f"journalctl -u {daemon} " in line]

    def refusals():
        return shell(f"journalctl --sync; journalctl -u {daemon}").count(REFUSED)

    def stock_is_in_charge():
        before = refusals()
        assert "Unknown user name" in shell(see)
        return refusals() == before and not has_module(shell, daemon)

    shell("systemctl reset-failed")  # which also resets the limit on restarts
    assert stock_is_in_charge()
    shell("set -e\n" + step(page, "Enable it").replace("snmpd", daemon))
    wait_for(lambda: REFUSED in shell(see), "the refusal")
    shell(f"systemctl reload {daemon}")
    assert has_module(shell, daemon) and not stock_is_in_charge()
    shell("set -e\n" + step(page, "Go back").replace("snmpd", daemon))
    assert stock_is_in_charge()


def test_recipe_for_a_poller(shell):
    shell("systemctl start collectd")
    assert not has_module(shell, "collectd")
    shell("set -e\n" + step("docs/install.md", "in a poller").replace("zabbix-proxy", "collectd"))
    assert has_module(shell, "collectd")
