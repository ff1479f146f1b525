"""usmkit probe does not blame a secret for a lost message, a context, or a ban on this machine."""
import itertools

import pytest

import wire
from devices import Device, fleet_rows, pick, secrets_of
from lab import access, asking_for
from rotation import Changeable, renewed, rotate

OPS = wire.User("ops", "SHA", priv="AES")
BRIEF = "-t0.3"


def probe(lab, device, *words, **options):
    row, = fleet_rows(lab, "probe", *words, device.address, **options)
    return row


def losing(*numbers):
    """Loses these answers, counted from 0."""
    count = itertools.count()
    return lambda device, request, reply: None if next(count) in numbers else reply


def test_the_given_credentials_get_all_their_retries(lab, network):
    """Discovery, the read, a test of the key, and the read twice more."""
    device = network.device(OPS, silent_on=["decryption-error"], tamper=losing(1, 3))
    assert pick(probe(lab, device, OPS.flags(), "-t0.5"), "verdict", "as_given") == ("ok", True)
    assert device.failures == 0


def test_silence_on_a_path_that_loses_messages(lab, network):
    def lose(device, request, reply):
        is_read = request.kind == wire.GET and request.user
        return None if is_read or not request.user and device.discoveries == 9 else reply
    row = probe(lab, network.device(OPS, tamper=lose), OPS.flags(), BRIEF, "-r1", "--strict")
    assert row["verdict"] == "no-answer" and "says nothing of the credentials" in row["hint"]


def test_retries_that_the_cap_cut_short(lab, network):
    device = network.device(OPS, tamper=losing(1))
    row = probe(lab, device, OPS.flags(), BRIEF, "--max-failures=1")
    assert row["verdict"] == "no-answer" and "--max-failures" in row["hint"]


class Demanding(Device):
    """Reports a wrong digest for a request below the user's level."""

    def judge(self, request):
        return super().judge(request) if request.flags & 2 else self.report(request, "wrong-digest")


class Nodelike(Demanding):
    """As the agent of node's net-snmp, it also drops what it cannot both decrypt and verify."""

    def is_timely(self, request):
        return True

    def report(self, request, name, user=None):
        return None if request.flags & 2 else super().report(request, name, user)


@pytest.mark.parametrize("auth", wire.AUTH)
def test_an_agent_that_calls_a_lower_level_a_wrong_digest(lab, network, auth):
    for priv in "DES", "AES", "AES-256":
        user = wire.User("ops", auth, priv=priv)
        row = probe(lab, network.add(Demanding(user)), secrets_of(user))
        assert pick(row, "verdict", "auth", "priv") == ("ok", auth, priv)
    row = probe(lab, network.add(Demanding(user)), user.but(priv_pass="wrong-passphrase").flags())
    assert pick(row, "verdict", "auth") == ("decryption-error", auth)


def test_an_agent_that_also_decrypts_first(lab, network):
    user = OPS.but(auth="SHA-256")
    row = probe(lab, network.add(Nodelike(user)), secrets_of(user), BRIEF)
    assert pick(row, "verdict", "auth", "priv") == ("ok", "SHA-256", "AES")
    row = probe(lab, network.add(Nodelike(OPS)), OPS.but(priv_pass="wrong-passphrase").flags(),
                BRIEF, "-r1", "--strict")
    assert row["verdict"] == "no-answer" and "either passphrase" in row["hint"]
    assert "give -X" in probe(lab, network.add(Nodelike(OPS)), OPS.but(priv=None).flags())["hint"]


@pytest.mark.parametrize("user", [OPS, OPS.but(priv=None)], ids=["authPriv", "authNoPriv"])
def test_a_printer_that_is_silent_without_its_context(lab, network, user):
    device = network.device(user)
    device.respond = lambda request, user: None
    row = probe(lab, device, user.flags(), BRIEF, "-r0", "--strict")
    assert row["verdict"] != "ok" and "named context (give -n)" in row["hint"]


def test_contexts_at_snmpd(lab):
    agent = lab.agent([*access(OPS, grant="rouser"), OPS.but(name="vlans").line(),
                       "rouser vlans priv .1 vlan-10"], "stock")
    row = probe(lab, agent, OPS.but(name="vlans").flags())
    assert row["verdict"] == "denied" and "named context (give -n)" in row["hint"]
    row = probe(lab, agent, OPS.flags(), "-n", "other", "-t0.5", "-r0")
    assert pick(row, "verdict", "priv") == ("no-answer", "AES") and "-X" not in row["hint"]
    assert "no such context (check -n)" in row["hint"]
    row = probe(lab, agent, OPS.but(priv="DES").flags(), "-n", "other", BRIEF, "-r0", "--strict")
    assert "check -X" in row["hint"] and "check -n" in row["hint"]


def test_a_context_that_is_denied(lab, network):
    def deny(request, user):
        body = wire.pdu(wire.RESPONSE, [(wire.SYS_LOCATION, wire.NULL)], request.request_id, 16)
        return device.reply(request, body, user)
    device = network.device(OPS)
    device.respond = deny
    row = probe(lab, device, OPS.flags(), "-n", "vlan-10")
    assert row["verdict"] == "denied" and "check -n" in row["hint"] and "view" not in row["hint"]


def test_a_protocol_that_openssl_does_not_allow_here(lab, network):
    """No provider has this property, so nothing is allowed. test_fips.py has the real thing."""
    env = asking_for(lab.new_folder(), "fips=yes")
    device = network.add(Changeable(OPS))
    rows = [probe(lab, device, given, env=env) for given in (OPS.flags(), secrets_of(OPS))]
    rows += rotate(lab, [OPS], [renewed(OPS)], "--apply", device.address, env=env)
    for row in rows:
        assert row["verdict"] == "forbidden" and "this host does not allow SHA" in row["hint"]
    assert device.requests == []
