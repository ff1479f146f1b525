"""usmkit rotate at real agents, and at devices that get it wrong."""
import contextlib
import json
import sys

import pytest

import wire
from devices import fleet_command, pick, write
from lab import SOURCE, access, engine_id, free_port, succeeded
from rotation import SPIN_LOCK, USM_USER, Changeable, files, renewed, rotate, saved_agent
from stock import knows

sys.path.append(str(SOURCE / "tests/peers"))
import peers  # noqa: E402

OLD = wire.User("ops", "SHA", priv="AES")
NEW = renewed(OLD)
ADMIN = wire.User("admin", "SHA-256", "admin-passphrase", "AES", "secret-passphrase")
PAIRS = [wire.User(f"{auth}+{priv}", auth, priv=priv)
         for auth in wire.AUTH for priv in [None, *wire.PRIV]]


def verdicts(rows):
    return [row["verdict"] for row in rows]


def takes(agent, user):
    agent.sync()
    return agent.outcome(agent.message(user), user) == "response"


@pytest.mark.parametrize("admin", [[], ["--admin", "admin"]], ids=["own", "admin"])
@pytest.mark.parametrize("usm", ["stock", "dlmod"])
def test_every_pair(lab, usm, admin):
    old = [ADMIN] + [user for user in PAIRS if knows(user)]
    new = list(map(renewed, old))
    agent = saved_agent(lab, [line for user in old for line in access(user)], usm)

    assert verdicts(rotate(lab, old, new, admin, agent.address)) == ["would-change"] * len(old)
    assert agent.counters("1.3.6.1.2.1.11.17.0") == [0]  # snmpInSetRequests
    rows = rotate(lab, old, new, admin, "--apply", agent.address)
    assert sorted(pick(row, "host", "engine_id", "user", "verdict") for row in rows) == sorted(
        (agent.address, agent.engine.hex(), user.name, "changed") for user in old)
    assert [user for user in new if not takes(agent, user)] == []
    assert set(verdicts(rotate(lab, old, new, admin, "--apply", agent.address))) == {"already"}
    assert agent.counters(SPIN_LOCK) == [len(old)]


@pytest.mark.parametrize("auth", wire.AUTH)
def test_3des_in_one_encrypted_set(lab, network, auth):
    old = wire.User("ops", auth, priv="3DES")
    device = network.add(Changeable(old))
    assert verdicts(rotate(lab, [old], [renewed(old)], "--apply", device.address)) == ["changed"]
    assert device.has(renewed(old)) and device.failures == 0
    assert [(request.flags & 3, len(request.bindings)) for request in device.sets] == [(3, 3)]


@contextlib.contextmanager
def other_agent(lab, need, kind, users):
    peer = kind(lab.new_folder())
    need(peer.installed(), kind.packages)
    target = peers.Target(free_port(), engine_id(18))
    with peer.agent(target, users):
        yield target.address


def test_erlang(lab, need):
    old = [ADMIN] + [user for user in PAIRS if user.priv in (None, "DES", "AES")]
    with other_agent(lab, need, peers.Erlang, old) as address:
        for words in ([], ["--admin=admin"]):
            new = [renewed(user, len(words)) for user in old]
            assert verdicts(rotate(lab, old, new, words, "--apply", address)) == [
                "changed"] * len(old)
            old = new
        assert succeeded(lab.get(new[0], address, ours=False))


def test_pysnmp_acknowledges_and_changes_nothing(lab, need):
    with other_agent(lab, need, peers.Pysnmp, [OLD]) as address:
        row, = rotate(lab, [OLD], [NEW], "--apply", address)
        assert row["verdict"] == "refused" and "keeps its keys" in row["hint"]
        assert succeeded(lab.get(OLD, address, ours=False))


@pytest.mark.parametrize("held", [OLD.but(auth_pass=NEW.auth_pass),
                                  OLD.but(priv_pass=NEW.priv_pass)], ids=["auth", "priv"])
@pytest.mark.parametrize("admin", [[], ["--admin", "admin"]], ids=["own", "admin"])
def test_from_one_key_changed(lab, held, admin):
    agent = saved_agent(lab, access(held) + access(ADMIN), listen=["tcp:127.0.0.1:{port}"])
    rows = rotate(lab, [OLD, ADMIN], [NEW], admin, "-t1", "--apply", agent.listen[1])
    assert verdicts(rows) == ["changed"] and takes(agent, NEW) and takes(agent, ADMIN)


def test_an_administrator_changes_a_user_who_may_read_nothing(lab):
    agent = saved_agent(lab, [OLD.line(), *access(ADMIN)])
    row, = rotate(lab, [OLD, ADMIN], [NEW], "--admin=admin", "--apply", agent.address)
    assert pick(row, "user", "verdict") == ("ops", "changed") and takes(agent, NEW)
    row, = rotate(lab, [OLD, renewed(ADMIN)], [NEW], "--admin=admin", "--apply", agent.address)
    assert pick(row, "user", "verdict") == ("admin", "wrong-digest")


@pytest.mark.parametrize("lines, words", [
    (access(OLD, grant="rouser"), ["noAccess", "rwuser ops priv", "usmUserOwnAuthKeyChange"]),
    ([OLD.line()], ["authorizationError", "read view", USM_USER]),
    ([OLD.line(), "rwuser ops priv .1.3.6.1.2"], ["no such object", "usmUserSpinLock"]),
    (access(OLD, "usmkitUser"), ["usmkitUser"]),
], ids=["read-only", "no-access", "narrow-view", "usmkitUser"])
def test_refusals(lab, lines, words):
    agent = saved_agent(lab, lines, "dlmod")
    row, = rotate(lab, [OLD], [NEW], "--apply", agent.address)
    assert row["verdict"] == "refused" and takes(agent, OLD)
    assert [word for word in words if word not in row["hint"]] == []


def test_a_change_never_travels_in_the_clear_for_a_user_with_privacy(lab):
    signer = ADMIN.but(priv=None)
    agent = saved_agent(lab, [OLD.line(), "rwuser ops auth", *access(signer)])
    rows = rotate(lab, [OLD.but(priv=None)], [NEW.but(priv=None)], "--apply", agent.address)
    rows += rotate(lab, [OLD, signer], [NEW], "--admin=admin", "--apply", agent.address)
    assert verdicts(rows) == ["refused"] * 2 and agent.counters("1.3.6.1.2.1.11.17.0") == [0]


def test_a_mixed_fleet(lab, network):
    other = wire.User("noc", "MD5", priv="DES")
    devices = [network.add(Changeable(user)) for user in (
        NEW, OLD.but(name="stranger"), OLD, renewed(OLD, "third"),
        OLD.but(priv_pass="third-passphrase"), other)]
    hosts = [device.address for device in devices] + [f"127.0.0.1:{free_port()}", "nothing.invalid"]
    rows = rotate(lab, [OLD, other], [NEW, renewed(other)], "--apply", "--hosts", write(lab, hosts))
    assert [pick(row, "verdict", "user") for row in rows if row["verdict"] != "unknown-user"] == [
        ("already", "ops"), ("changed", "ops"), ("wrong-digest", "ops"),
        ("decryption-error", "ops"), ("changed", "noc"), ("no-answer", None), ("unresolved", None)]
    assert [row["host"] for row in rows] == hosts
    assert [len(device.sets) for device in devices] == [0, 0, 1, 0, 0, 1]


def test_secrets_of_its_own_for_each_device(lab, network):
    devices = [network.add(Changeable(OLD)) for _ in range(3)]
    new = write(lab, [renewed(OLD, str(n)).line(engine=devices[n].engine) for n in range(2)])
    result = fleet_command(lab, "rotate", "-c", write(lab, [OLD.line()]), "--to", new, "--apply",
                           [device.address for device in devices])
    assert result.stdout.endswith("3 hosts: 1 no-credentials, 2 changed\n")
    assert devices[0].has(renewed(OLD, "0")) and devices[1].has(renewed(OLD, "1"))


@pytest.mark.parametrize("place", [0, 1, 40])
@pytest.mark.parametrize("spoilt", [0, 1], ids=["auth", "priv"])
def test_a_device_that_is_locked_out_stops_the_run(lab, network, place, spoilt):
    def spoil(old, new):
        new[spoilt] = bytes(len(new[spoilt]))
        return new
    devices = [network.add(Changeable(OLD)) for _ in range(place + 20)]
    devices[place].store, devices[place].delay = spoil, 0.02
    result = fleet_command(lab, "rotate", files(lab, [OLD], [NEW]), "--apply", "--json",
                           [device.address for device in devices])
    found = verdicts(map(json.loads, result.stdout.splitlines()))
    assert result.returncode == 1 and devices[place].address in result.stderr
    assert found[:place + 1] == ["changed"] * place + ["locked-out"]
    untouched = place + (16 if place > 1 else 1)
    assert set(found[untouched:]) == {"unfinished"}
    assert [verdict == "changed" for verdict in found] == [device.has(NEW) for device in devices]
    assert not any(device.sets for device in devices[untouched:])


def test_a_device_that_falls_silent_stops_the_run(lab, network):
    first = network.add(Changeable(OLD, tamper=lambda d, _, reply: None if d.sets else reply))
    second = network.add(Changeable(OLD))
    result = fleet_command(lab, "rotate", files(lab, [OLD], [NEW]), "--apply", "--json", "-t0.5",
                           "-r0", first.address, second.address)
    assert verdicts(map(json.loads, result.stdout.splitlines())) == ["no-answer", "unfinished"]
    assert (len(first.sets), second.sets) == (1, [])


def move_lock(device):
    device.lock += len(device.sets) == 1


@pytest.mark.parametrize("quirks, verdict, sets, words", [
    ({"store": lambda old, new: old}, "refused", 1, "keeps its keys"),
    ({"store": lambda old, new: new if old[0] == new[0] else (new[0], old[1])}, "changed", 2, ""),
    ({"error": (17, 2)}, "refused", 1, "notWritable"),
    ({"on_set": move_lock}, "changed", 2, ""),
    ({"error": (12, 1)}, "refused", 4, "another manager"),
], ids=["ignores", "takes-one-key", "read-only", "lock-moves", "lock-never-fits"])
def test_quirks(lab, network, quirks, verdict, sets, words):
    device = network.add(Changeable(OLD, **quirks))
    row, = rotate(lab, [OLD], [NEW], "--apply", device.address)
    assert (row["verdict"], len(device.sets)) == (verdict, sets) and words in row["hint"]
    assert device.has(NEW if verdict == "changed" else OLD)


def test_restrictions(lab, network):
    device = network.add(Changeable(OLD))
    path = write(lab, [f"{device.address} {engine_id(1).hex()}"])
    rows = rotate(lab, [OLD], [NEW], "--apply", "--known-engines", path, device.address)
    rows += rotate(lab, [OLD], [NEW], "--apply", device.address, snmp_conf="usmkitForbid SHA")
    assert (verdicts(rows), device.requests) == (["wrong-engine", "forbidden"], [])
    path.unlink()
    rotate(lab, [OLD], [NEW], "--known-engines", path, device.address)
    assert not path.exists()
    rotate(lab, [OLD], [NEW], "--apply", "--known-engines", path, device.address)
    assert device.engine.hex() in path.read_text()


@pytest.mark.parametrize("old, new, words, message", [
    ([OLD], [NEW.but(auth="SHA-256")], [], "create a user of another name"),
    ([OLD], [NEW.but(priv="AES-256")], [], "different protocols"),
    ([OLD], [NEW.but(priv=None)], [], "different protocols"),
    ([OLD, OLD.but(auth="MD5")], [NEW], [], "different protocols"),
    ([OLD], [NEW.but(name="other")], [], "not in OLD"),
    ([OLD], [OLD, NEW], [], "two sets of keys"),
    ([OLD], [OLD], [], "same secrets as OLD"),
    ([OLD], [NEW.but(name="Ops")], [], "letter case"),
    ([OLD], [], [], "1 to 64 users"),
    ([wire.User("ops")], [wire.User("ops")], [], "no keys"),
    ([OLD], [NEW], ["--admin=root"], "--admin"),
    ([OLD], [NEW], ["-A", "auth-passphrase"], "only from files"),
    ([OLD], [NEW], ["--to=/nonexistent"], "/nonexistent"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refused_before_anything_is_sent(lab, network, old, new, words, message):
    device = network.add(Changeable(OLD))
    result = fleet_command(lab, "rotate", files(lab, old, new), words, "--apply", device.address)
    assert (result.returncode, result.stdout, device.discoveries) == (2, "", 0)
    assert message in result.stderr
