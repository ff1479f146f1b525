"""usmkit probe at many devices: lists, pace, findings and known engines."""
import json
import os
import pty
import signal
import subprocess

import wire
from devices import fleet_command, fleet_rows, pick, secrets_of, write
from lab import PATIENCE, USMKIT, Place, access, engine_id, succeeded, wait_for

OPS = wire.User("ops", "SHA", priv="AES")


def probe(lab, *words, **options):
    return fleet_rows(lab, "probe", *words, **options)


def addresses(devices):
    return [device.address for device in devices]


def column(rows, name):
    return [row[name] for row in rows]


def dead(*_):
    return None


def test_a_bad_host_spoils_only_its_own_row(lab, network):
    a, b = network.device(OPS), network.device(OPS, host="::1")
    path = write(lab, ["spare,ip", *(f"127.0.0.1:1,{host}" for host in ("0177.0.0.1", b.address))])
    table = fleet_command(lab, "probe", OPS.flags(), a.address, "nothing.invalid", "--hosts", path,
                          "--column=ip").stdout
    assert table.splitlines()[1].split() == [a.address, "ok", "ops", "SHA", "AES", a.engine.hex()]
    assert table.endswith("4 hosts: 2 ok, 1 bad-host, 1 unresolved\n")


def test_says_which_credential_each_device_takes(lab, network):
    users = [OPS, OPS.but(auth_pass="older-passphrase"), OPS.but(priv_pass="older-passphrase"),
             wire.User("noc", "MD5", priv="DES"), wire.User("own", "SHA-256")]
    devices = [network.device(user) for user in users]
    lines = [user.line() for user in users[:-1]] + [users[-1].line(engine=devices[-1].engine)]
    rows = probe(lab, "-c", write(lab, lines), addresses(devices))
    assert [pick(row, "verdict", "user", "auth", "priv", "as_given") for row in rows] == [
        ("ok", user.name, user.auth, user.priv, True) for user in users]
    assert column(rows, "findings") == [[], [], [], ["weak-protocol"], []]
    assert column(rows, "credential") == [1, 2, 3, 4, 5] and "credential 2" in rows[1]["hint"]


def test_one_device_pays_for_the_search(lab, network):
    user = wire.User("ops", "SHA-512", priv="DES")
    devices = [network.device(user, delay=0.01) for _ in range(20)]
    rows = probe(lab, secrets_of(user), addresses(devices))
    assert set(column(rows, "verdict")) == {"ok"}
    assert sorted(device.failures for device in devices) == [0] * 19 + [5]


def test_wrong_secrets_hold_nobody_up(lab, network):
    devices = [network.device(OPS.but(auth_pass="other-passphrase")) for _ in range(10)]
    rows = probe(lab, secrets_of(OPS), addresses(devices))
    assert {pick(row, "verdict", "failures") for row in rows} == {("wrong-digest", 12)}


def test_duplicate_engine_ids(lab, network):
    clones = [network.device(OPS, engine=engine_id(5)) for _ in range(2)]
    other = network.device(OPS)
    hosts = [clones[0].address, other.address, f"localhost:{other.port}", clones[1].address]
    rows = probe(lab, OPS.flags(), hosts)
    assert column(rows, "findings") == [["duplicate-engine-id"], [], [], ["duplicate-engine-id"]]
    assert column(rows, "host") == hosts and len(other.requests) == 1
    assert clones[1].address in rows[0]["hint"]


def test_one_agent_on_two_transports_is_no_duplicate(lab):
    agent = lab.agent(access(OPS), "stock", listen=["tcp:127.0.0.1:{port}"])
    assert column(probe(lab, OPS.flags(), agent.listen), "findings") == [[], []]


def test_known_engines(lab, network):
    good, strange = network.device(OPS), network.device(OPS.but(auth_pass="other-passphrase"))
    path = lab.new_folder() / "engines"
    probe(lab, "--known-engines", path, good.address)
    assert not path.exists()
    for _ in range(2):
        probe(lab, OPS.flags(), "--known-engines", path, good.address, strange.address)
    listed = [line.split()[:2] for line in path.read_text().splitlines() if "127." in line]
    assert [(address, engine.removeprefix("0x")) for address, engine in listed] == [
        (good.address, good.engine.hex())]

    before, good.engine, good.requests = good.engine, engine_id(6), []
    text = path.read_text()
    for words, conf in ((["--known-engines", path], ()), ([], f"usmkitKnownEngines {path}")):
        row, = probe(lab, OPS.flags(), words, good.address, snmp_conf=conf)
        assert pick(row, "verdict", "findings") == ("wrong-engine", ["wrong-engine"])
        assert all(word in row["hint"] for word in (before.hex(), good.engine.hex(), "engines:"))
    assert (good.requests, path.read_text()) == ([], text)

    path.write_text(text + "garbled\n")
    result = fleet_command(lab, "probe", OPS.flags(), "--known-engines", path, good.address)
    assert (result.returncode, good.requests) == (2, [])


def test_a_filled_file_lets_a_strict_client_in(lab):
    agent, path = lab.agent(access(OPS), "stock"), lab.new_folder() / "engines"
    conf = f"usmkitKnownEngines {path} strict"
    assert probe(lab, OPS.flags(), agent.address, snmp_conf=conf)[0]["verdict"] == "wrong-engine"
    probe(lab, OPS.flags(), "--known-engines", path, agent.address, snmp_conf=conf)
    assert succeeded(lab.get(OPS, agent.address, snmp_conf=conf))


def test_an_unwritable_file_is_reported_once(lab, network):
    result = fleet_command(lab, "probe", OPS.flags(), "--known-engines", "/nonexistent/engines",
                           addresses([network.device(OPS), network.device(OPS)]))
    assert (result.returncode, result.stderr.count("\n")) == (2, 1) and "2 ok" in result.stdout


def start(lab, *words, **streams):
    """SIGINT is set back, in case the tests run where it is ignored."""
    return subprocess.Popen(["env", "--default-signal=INT", USMKIT, "probe", *OPS.flags(), *words],
                            env=Place(lab.new_folder(), False).env, stdout=subprocess.PIPE,
                            text=True, **streams)


def test_sockets_are_bounded_and_secrets_leave_the_arguments(lab, network):
    devices = [network.device(OPS, tamper=dead) for _ in range(12)]
    with start(lab, "-t600", "--parallel=5", *addresses(devices)) as process:
        try:
            wait_for(lambda: sum(device.discoveries for device in devices) >= 5, "the first five")
            folder = f"/proc/{process.pid}"
            links = [os.readlink(f"{folder}/fd/{fd}") for fd in os.listdir(f"{folder}/fd")
                     if int(fd) > 2]
            assert sum(link.startswith("socket") for link in links) == 5
            with open(f"{folder}/cmdline") as arguments:
                assert "passphrase" not in arguments.read()
        finally:
            process.kill()


def test_the_rate_is_kept(lab, network):
    """A lower bound on the time, which no load can break."""
    devices = [network.device(OPS) for _ in range(10)]
    begun = os.times().elapsed
    probe(lab, OPS.flags(), "--rate=20", addresses(devices))
    assert os.times().elapsed - begun >= 0.9


def test_progress_and_ctrl_c(lab, network):
    done, silent, later = (network.device(OPS, tamper=t) for t in (None, dead, None))
    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    shown = bytearray()

    def shows_progress():
        try:
            shown.extend(os.read(screen, 4096))
        except BlockingIOError:
            pass
        return b"1 of 3 hosts done" in shown

    with start(lab, "-t600", "--parallel=1", "--json", *addresses([done, silent, later]),
               stderr=terminal) as process:
        try:
            wait_for(shows_progress, "the progress line")
            process.send_signal(signal.SIGINT)
            rows = list(map(json.loads, process.communicate(None, PATIENCE)[0].splitlines()))
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert column(rows, "verdict") == ["ok", "unfinished", "unfinished"]
    assert (process.returncode, later.discoveries) == (1, 0)
