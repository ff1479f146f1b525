"""usmkitForbid, usmkitReplayGuard and usmkitCrypto, and lines that cannot be read."""
import os

import pytest

import wire
from lab import DLMOD, access, asking_for, engine_id, logs, preloading, succeeded

USER = wire.User("ops", "SHA-256", priv="AES")
MD5 = wire.User("md5", "MD5", priv="AES")
DES = wire.User("des", "SHA", priv="DES")
USERS = access(USER) + access(MD5) + [DES.line("usmkitUser"), "rouser des auth"]
REFUSED = "unsupported-level"
own_backend = pytest.mark.skipif("USMKIT_CRYPTO" in os.environ,
                                 reason="it tests how the back end is chosen")


def outcomes(agent):
    return [agent.outcome_for(user) for user in (USER, MD5, DES)]


@pytest.mark.parametrize("lines", [[DLMOD, "usmkitForbid MD5 DES"],
                                   ["usmkitForbid md5", "USMKITFORBID Des", DLMOD]],
                         ids=["below dlmod", "above dlmod"])
def test_forbid_incoming(lab, lines):
    agent = lab.agent(USERS + lines, "stock")
    assert outcomes(agent) == ["response", REFUSED, REFUSED]
    assert agent.outcome_for(DES.but(priv=None)) == "response"
    agent.reload(USERS + [DLMOD])
    assert outcomes(agent) == ["response"] * 3


def test_ban_in_a_file_saved_on_windows(lab, tmp_path):
    (tmp_path / "ban.conf").write_bytes(b"\xef\xbb\xbfusmkitForbid MD5\r\nusmkitForbid DES\r\n")
    agent = lab.agent(USERS + [f"includeFile {tmp_path}/ban.conf"])
    assert outcomes(agent) == ["response", REFUSED, REFUSED]


def test_forbid_outgoing(lab):
    receiver = lab.receiver([MD5.line("usmkitUser"), USER.line("usmkitUser"), logs(MD5),
                             logs(USER)])
    agent = lab.agent(["usmkitForbid MD5"] + [
        f"trapsess {' '.join(user.flags())} {receiver.address}" for user in (MD5, USER)])
    assert [(line["reason"], line["src"], line["user"]) for line in agent.refusals()] == [
        ("forbidden", "local", "md5")]
    receiver.sync()
    assert receiver.log.count(wire.COLD_START) == 1

    old = lab.agent(access(MD5), "stock")
    banned = lab.get(MD5, old.address, snmp_conf="usmkitForbid MD5")
    assert banned.returncode == 1 and "usmkitForbid names MD5" in banned.stderr


def test_ban_in_snmpd_leaves_clients_on_the_same_host_alone(lab):
    old, agent = lab.agent(access(MD5), "stock"), lab.agent(USERS + ["usmkitForbid MD5"])
    same_folder = {"SNMPCONFPATH": str(agent.place.folder)}
    assert succeeded(lab.get(MD5, old.address, env=same_folder))
    assert agent.outcome_for(MD5) == REFUSED


def test_replay_guard(lab):
    change = wire.pdu(wire.SET, [(wire.SYS_CONTACT, wire.octets("someone"))])
    trap = wire.encode(USER, engine_id(1), wire.notification("once"))
    for lines, accepted in (([], 2), (["usmkitReplayGuard yes"], 1)):
        agent = lab.agent(USERS + lines)
        assert len(agent.exchange([agent.message(USER, change)] * 2)) == accepted
        assert agent.outcome(agent.message(USER, change), USER) == "response"

        receiver = lab.receiver([USER.line("usmkitUser"), logs(USER)] + lines)
        receiver.exchange([trap])
        receiver.reload()
        receiver.exchange([trap], source="127.0.0.2")
        assert receiver.received("once") == accepted


@own_backend
@pytest.mark.parametrize("lines,fips,backend", [
    ([], False, "native"), (["usmkitCrypto openssl"], False, "openssl"),
    ([], True, "openssl"), (["usmkitCrypto native"], True, "native")])
def test_back_end(lab, lines, fips, backend):
    agent = lab.agent(USERS + lines, env=preloading("noisy_mac", *["fips_mode"] * fips))
    assert f"crypto={backend} self-test=passed" in agent.log
    before = agent.log.count("OpenSSL computed a MAC")
    assert agent.outcome_for(USER) == "response"
    assert agent.log.count("OpenSSL computed a MAC") - before == (2 if backend == "openssl" else 0)
    assert agent.outcome_for(DES) == ("silence" if fips else "response")


@own_backend
def test_failed_self_test_lets_nothing_authenticated_through(lab, tmp_path):
    """This OpenSSL asks for a FIPS provider and has none, so it can compute nothing."""
    keys = f"SHA-256 -l {USER.auth_key(engine_id(1)).hex()}"
    agent = lab.agent([f"usmkitUser ops {keys}", "rouser ops auth"], engine=engine_id(1),
                      env=asking_for(tmp_path, "fips=yes"))
    assert "crypto=openssl self-test=failed" in agent.log
    assert agent.outcome_for(USER.but(priv=None)) != "response"


@pytest.mark.parametrize("line", [
    "usmkitForbid MD55", "usmkitReplayGuard yse", "usmkitCrypto nativ", "usmkitMaxEngines lots",
    "usmkitClock relaxd ops", "usmkitNotify never", "usmkitUser ops",
    "usmkitHints loud", "usmkitSavedUsers ingore", "usmkitReplayGuard",
    "usmkitUser ops hunter2-hunter2", "usmkitUser ops SHA hunter2-hunter2 hunter2"])
def test_mistyped_line_is_reported_once_with_file_and_line(lab, line):
    receiver = lab.receiver(["# a comment", line])
    path = receiver.place.folder / "snmptrapd.conf"
    assert receiver.log.count(f"{path}: line 4: Error: {line.split()[0]}: ") == 1
    assert "hunter2" not in receiver.log


def test_unreadable_ban_forbids_everything_until_it_is_mended(lab):
    agent = lab.agent(USERS + ["usmkitForbid MD5 DSE"])
    assert outcomes(agent) == [REFUSED] * 3
    assert "could not be read" in agent.refusals()[0]["hint"]
    agent.reload(USERS + ["usmkitForbid MD5 DES"])
    assert outcomes(agent) == ["response", REFUSED, REFUSED]


@pytest.mark.parametrize("names", ["MD5, DES", "MD5,DES", "MD5 , DES,"])
def test_commas_between_forbidden_names(lab, names):
    assert outcomes(lab.agent(USERS + [f"usmkitForbid {names}"])) == ["response", REFUSED, REFUSED]


def test_empty_list_of_bans_bans_nothing(lab):
    assert outcomes(lab.agent(USERS + ["usmkitForbid"])) == ["response"] * 3
