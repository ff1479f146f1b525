"""Real pollers work under the module, and a ban holds across each one's own kind of reload."""
import contextlib
import os
import pathlib
import tempfile

import pytest

import pollers
import stock
import wire
from lab import Lab, access, installed, wait_for
from namespace import only_loopback

OLD, NEW = wire.User("old", "MD5", priv="AES"), wire.User("new", "SHA", priv="AES")
VERIFIED = "1.3.6.1.4.1.8072.9999.9999.3414.1.2.2.0"


@pytest.fixture
def lab(need):
    """In a folder that Apache's user can enter, with a path short enough for Zabbix's sockets."""
    stock.need_the_distributions("Each poller")
    need(installed("ip") and os.geteuid() == 0, "iproute2, and root")
    with only_loopback(), tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        with contextlib.closing(Lab(pathlib.Path(name))) as made:
            yield made


@pytest.mark.parametrize("ban", ["MD5", "DES"], ids=["banned", "control"])
@pytest.mark.parametrize("kind", [pollers.Zabbix, pollers.Apache, pollers.Collectd, pollers.Perl])
def test_ban_holds_across_reloads(lab, need, kind, ban):
    need(kind.present, kind.package)
    targets = [(lab.agent(access(user)), user) for user in (OLD, NEW)]
    poller = kind(lab.new_folder(), targets, f"usmkitForbid {ban}")
    lab.daemons.append(poller)
    poller.start()
    for reloads in range(3):
        if reloads:
            poller.reload()
        before = [poller.answers(n) for n in range(2)]
        wait_for(lambda: poller.answers(1) >= before[1] + 3, "three polls")
        if ban == OLD.auth:
            assert poller.answers(0) == 0 and targets[0][0].counters(VERIFIED) == [0]
        else:
            wait_for(lambda: poller.answers(0) > before[0], "a poll with MD5")
    assert "Stock USM" not in poller.log


def test_hint_reaches_apaches_log_before_any_reload(lab, need):
    need(pollers.Apache.present, pollers.Apache.package)
    targets = [(lab.agent(access(NEW)), NEW.but(auth_pass="wrong-passphrase"))]
    poller = pollers.Apache(lab.new_folder(), targets, "")
    lab.daemons.append(poller)
    poller.start()
    assert poller.answers(0) == 0
    assert "usmkit: hint: the other end knows the user" in poller.log
