"""Which rows usmkit probe prints, and how: --strict, --failed, and a narrow terminal."""
import pytest

import wire
from devices import fleet_command, fleet_rows, pick, write
from lab import USMKIT, engine_id
from rotation import Changeable, files, renewed
from terminal import at_terminal

OPS = wire.User("ops", "SHA", priv="AES")
MON = wire.User("mon", "SHA-256", priv="AES-256")


def conf(lab, *users):
    return ["-c", write(lab, [user.line() for user in users])]


@pytest.mark.parametrize("held, verdict", [
    (MON, "ok"), (MON.but(name="Mon"), "unknown-user"), (MON.but(auth="SHA"), "wrong-digest"),
    (MON.but(priv="AES"), "decryption-error"), (MON.but(priv=None), "unsupported-level"),
    (MON.but(auth_pass=MON.priv_pass, priv_pass=MON.auth_pass), "wrong-digest"),
    (MON.but(priv_pass=MON.auth_pass), "decryption-error")],
    ids=["right", "name", "hash", "cipher", "level", "swapped", "one-secret"])
def test_strict_has_a_row_for_each_user_and_searches_nothing(lab, network, held, verdict):
    device = network.device(OPS, held)
    rows = fleet_rows(lab, "probe", "--strict", conf(lab, OPS, MON), device.address)
    assert [pick(row, "user", "verdict") for row in rows] == [("ops", "ok"), ("mon", verdict)]
    assert device.failures == (verdict != "ok")
    assert fleet_command(lab, "probe", conf(lab, OPS, MON), device.address).returncode == 0


def test_strict_holds_a_device_to_the_line_for_its_engine_id(lab, network):
    own, stale, other, missed = (network.device(user) for user in (renewed(OPS), OPS, OPS, MON))
    lines = [renewed(OPS).line(engine=device.engine) for device in (own, stale)]
    rows = fleet_rows(lab, "probe", "--strict", "-c", write(lab, [*lines, OPS.line()]), own.address,
                      stale.address, other.address)
    rows += fleet_rows(lab, "probe", "--strict", "-c", write(lab, lines), missed.address)
    assert [row["verdict"] for row in rows] == ["ok", "wrong-digest", "ok", "no-credentials"]


def test_failed(lab, network):
    weak = wire.User("old", "MD5", priv="DES")
    devices = [network.device(OPS), network.device(weak), network.device(OPS.but(auth="SHA-256")),
               network.device(MON), *(network.device(OPS, engine=engine_id(3)) for _ in "ab")]
    words = ["--failed", *conf(lab, OPS, weak)]
    hosts = [device.address for device in devices]
    assert [row["host"] for row in fleet_rows(lab, "probe", words, hosts)] == hosts[2:]
    table = fleet_command(lab, "probe", words, hosts).stdout
    assert [line.split()[0] for line in table.split("\n\n")[0].splitlines()] == ["HOST", *hosts[2:]]
    assert table.endswith("6 hosts: 5 ok, 1 unknown-user\n") and "MD5" not in table
    for good, said in (hosts[:2], "2 hosts: 2 ok\n"), (hosts[:1], "1 host: 1 ok\n"):
        result = fleet_command(lab, "probe", words, good)
        assert (result.returncode, result.stdout) == (0, said)


@pytest.mark.parametrize("width", [40, 60, 80, 120])
@pytest.mark.parametrize("command", ["probe", "rotate"])
def test_a_table_fits_the_terminal(lab, network, command, width):
    weak = wire.User("a-rather-long-name", "MD5", priv="DES")
    hosts = [network.add(Changeable(user, engine=engine_id(3) + bytes(20), boots=0)).address
             for user in (weak, weak, OPS)]
    words = conf(lab, weak) if command == "probe" else files(lab, [weak], [renewed(weak)])
    with at_terminal(USMKIT, command, "-t10", *words, *hosts, width=width) as screen:
        assert screen.status() == 1
    shown = screen.shown[screen.shown.index("HOST"):]
    assert max(map(len, shown.splitlines())) <= width, shown
    assert all(word in shown for word in (*hosts, weak.name, "unknown-user", "bad-clock", "[1]"))


@pytest.mark.parametrize("command", ["probe", "rotate"])
def test_help_fits_80_columns(lab, command):
    assert max(map(len, fleet_command(lab, command, "--help").stdout.splitlines())) <= 80
