"""Real pollers work under the module, and its restrictions hold across their reloads."""
import contextlib
import os
import pathlib
import shutil
import tempfile

import pytest

import pollers
import stock
import wire
from lab import Lab, access, engine_id, installed, wait_for
from namespace import only_loopback

OLD, NEW = wire.User("old", "MD5", priv="AES"), wire.User("new", "SHA", priv="AES")
VERIFIED = "1.3.6.1.4.1.8072.9999.9999.3414.1.2.2.0"
ASYNCHRONOUS = [pollers.ZabbixGet, pollers.ZabbixWalk]


@pytest.fixture
def lab(need):
    """In a folder that Apache's user can enter, with a path short enough for Zabbix's sockets."""
    stock.need_the_distributions("Each poller")
    need(installed("ip") and os.geteuid() == 0, "iproute2, and root")
    with only_loopback(), tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        with contextlib.closing(Lab(pathlib.Path(name))) as made:
            yield made


@pytest.fixture
def start(lab, need):
    def start_poller(kind, targets, snmp_conf):
        need(kind.present, kind.package)
        if issubclass(kind, pollers.ZabbixGet) and not kind.has_async_poller():
            pytest.skip("needs Zabbix 7, which ./dev debian13 has")
        poller = kind(lab.new_folder(), targets, snmp_conf)
        lab.daemons.append(poller)
        poller.start()
        return poller
    return start_poller


def wait_for_polls(poller, n, count):
    before = poller.answers(n)
    wait_for(lambda: poller.answers(n) >= before + count, f"{count} polls of agent {n}")


@pytest.mark.parametrize("ban", ["MD5", "DES"], ids=["banned", "control"])
@pytest.mark.parametrize("kind", [pollers.Zabbix, *ASYNCHRONOUS, pollers.Apache, pollers.Collectd,
                                  pollers.Perl])
def test_ban_holds_across_reloads(lab, start, kind, ban):
    targets = [(lab.agent(access(user)), user) for user in (OLD, NEW)]
    poller = start(kind, targets, f"usmkitForbid {ban}")
    for reloads in range(3):
        if reloads:
            poller.reload()
        before = poller.answers(0)
        wait_for_polls(poller, 1, 3)
        if ban == OLD.auth:
            assert poller.answers(0) == 0 and targets[0][0].counters(VERIFIED) == [0]
        else:
            wait_for(lambda: poller.answers(0) > before, "a poll with MD5")
    assert "Stock USM" not in poller.log


def test_hint_reaches_apaches_log_before_any_reload(lab, need):
    need(pollers.Apache.present, pollers.Apache.package)
    targets = [(lab.agent(access(NEW)), NEW.but(auth_pass="wrong-passphrase"))]
    poller = pollers.Apache(lab.new_folder(), targets, "")
    lab.daemons.append(poller)
    poller.start()
    assert poller.answers(0) == 0
    assert "usmkit: hint: the other end knows the user" in poller.log


@pytest.mark.parametrize("kind", ASYNCHRONOUS)
def test_a_device_that_reboots_and_is_then_replaced(lab, start, kind):
    device, witness = lab.agent(access(NEW)), lab.agent(access(NEW))
    known = lab.folder / "known"
    poller = start(kind, [(device, NEW), (witness, NEW)], f"usmkitKnownEngines {known}")
    wait_for_polls(poller, 0, 2)
    learnt = f"127.0.0.1:{device.port} {device.engine.hex()}\n"
    assert learnt in known.read_text()

    boots = device.boots
    device.stop()
    device.start()
    assert device.boots == boots + 1
    wait_for_polls(poller, 0, 3)

    device.stop()
    shutil.rmtree(device.place.state)
    old, device.engine = device.engine, engine_id(2)
    device.configure(access(NEW))
    device.start()
    wait_for(lambda: f"{old.hex()}, not {device.engine.hex()}" in poller.log, "the hint")
    poller.reload()
    wait_for_polls(poller, 1, 2)
    assert device.counters(VERIFIED) == [0] and learnt in known.read_text()

    known.write_text(known.read_text().replace(old.hex(), device.engine.hex()))
    wait_for_polls(poller, 0, 2)
