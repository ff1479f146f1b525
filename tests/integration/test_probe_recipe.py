"""Runs what usmkit probe prints: each command in a shell, and each line in an snmp.conf."""
import shlex

import pytest

import wire
from devices import fleet_command, fleet_rows
from lab import USMKIT, access
from stock import knows
from terminal import at_terminal

OPS = wire.User("ops", "SHA", priv="AES")
CISCO = wire.User("cisco", "SHA", priv="AES-256-C")
ONE_SECRET = wire.User("one", "SHA", priv="AES", priv_pass=OPS.auth_pass)
PAIRS = [wire.User(f"{auth}+{priv}", auth, priv=priv)
         for auth in ("MD5", "SHA-512") for priv in [None, *wire.PRIV]]
NAMES = ["it's", "two words", "dom\\user", '$HOME;"x"', "#1", "Jürgen", "-n"]


@pytest.fixture(scope="module")
def agent(shared_lab):
    users = [OPS, CISCO, ONE_SECRET, wire.User("open"), *PAIRS]
    lines = [line for user in users
             for line in access(user, "createUser" if knows(user) else "usmkitUser")]
    lines += [OPS.but(name="narrow").line(), "rouser narrow priv .1.3.6.1.2.1.1.6"]
    return shared_lab.agent(lines, listen=["tcp:127.0.0.1:{port}", "udp6:[::1]:{port}",
                                           "tcp6:[::1]:{port}"])


def follow(lab, output, **secrets):
    for placeholder, secret in secrets.items():
        output = output.replace(placeholder, secret)
    command, _, line = output.rsplit("\n\n", 1)[1].partition("\n  usmkitUser ")
    done = [lab.run("sh", "-c", command.replace("usmkit run", f"{USMKIT} run"), ours=False)]
    if line:
        words = shlex.split(command.replace("\\\n", ""))
        kept = [word for at, flag in enumerate(words) for word in words[at:at + 2]
                if flag in ("-u", "-l", "-n", "-E") and words[at - 1] != "-u"]
        done.append(lab.run("snmpget", "-v3", kept, words[-2:], snmp_conf="usmkitUser " + line))
    for result in done:
        assert (result.returncode, result.stderr) == (0, "") and "STRING" in result.stdout, output


def works(lab, user, *words, **secrets):
    result = fleet_command(lab, "probe", *words)
    assert result.returncode == 0 and "These work" in result.stdout, result.stdout
    follow(lab, result.stdout, AUTH_PASSPHRASE=user.auth_pass, PRIV_PASSPHRASE=user.priv_pass,
           **secrets)
    return result.stdout


@pytest.mark.parametrize("user", [*PAIRS, CISCO, wire.User("open"), OPS.but(name="narrow")],
                         ids=lambda user: user.name)
def test_protocols_and_views(lab, agent, user):
    works(lab, user, user.flags(), agent.address)


@pytest.mark.parametrize("host", [
    "127.0.0.1", "localhost", "tcp:localhost", "TCP:127.0.0.1", "[::1]", "udp:[::1]", "tcp:[::1]",
    "udpipv6:[::1]", "udp6:127.0.0.1", "tcp6:127.0.0.1", "udp6:[::ffff:127.0.0.1]"])
def test_hosts(lab, agent, host):
    works(lab, OPS, OPS.flags(), f"{host}:{agent.port}")


@pytest.mark.parametrize("name", NAMES)
def test_names(lab, network, name):
    user = OPS.but(name=name)
    works(lab, user, user.flags(), network.device(user).address)


@pytest.mark.parametrize("real, given", [
    (OPS, OPS.but(auth_pass=OPS.priv_pass, priv_pass=OPS.auth_pass)),
    (ONE_SECRET, ONE_SECRET.but(priv_pass="other-passphrase")),
    (ONE_SECRET, ONE_SECRET.but(auth_pass="other-passphrase"))], ids=["swapped", "-A", "-X"])
def test_placeholders_are_named_for_their_use(lab, network, real, given):
    output = works(lab, real, given.flags(), network.device(real).address)
    assert "-A AUTH_PASSPHRASE" in output


@pytest.mark.parametrize("flags", [("-3m", "-3M"), ("-3k", "-3K")], ids=["master", "localized"])
def test_keys(lab, agent, flags):
    keys = [wire.master_key("SHA", text) for text in (CISCO.auth_pass, CISCO.priv_pass)]
    if flags[0] == "-3k":
        keys = [wire.localize("SHA", key, agent.engine) for key in keys]
    auth, priv = ("0x" + key.hex() for key in keys)
    works(lab, CISCO, "-u", "cisco", "-aSHA", "-xAES-256-C", flags[0], auth, flags[1], priv,
          agent.address, AUTH_KEY=auth, PRIV_KEY=priv)


def test_a_short_passphrase(lab, network):
    user = OPS.but(auth_pass="short")
    output = works(lab, user, user.flags(), network.device(user).address,
                   AUTH_KEY="0x" + wire.master_key("SHA", "short").hex())
    assert "fewer than 8" in output


def test_a_command_that_is_continued_on_a_narrow_terminal(lab, agent):
    with at_terminal(USMKIT, "probe", "-t10", *CISCO.flags(), agent.address, width=50) as screen:
        assert screen.status() == 0
    *lines, _ = screen.shown.splitlines()  # a configuration line cannot be continued
    assert max(map(len, lines)) <= 50 and "\\\n" in screen.shown
    follow(lab, screen.shown, AUTH_PASSPHRASE=CISCO.auth_pass, PRIV_PASSPHRASE=CISCO.priv_pass)


def answering_as(device, engine, context):
    def respond(request, user):
        body = wire.pdu(wire.RESPONSE, [(name, wire.octets("x")) for name, _ in request.bindings],
                        request.request_id)
        scoped = wire.tlv(0x30, wire.octets(engine) + wire.octets(context) + body)
        return device.reply(request, body, user, scoped=scoped)
    device.respond = respond
    return device


@pytest.mark.parametrize("engine, context, mend", [
    (None, "my printer", ["-n", "my printer"]), (b"\x80other", "", ["-E", b"\x80other".hex()]),
    (b"", "", None)], ids=["context", "context-engine", "no-context-engine"])
def test_an_answer_that_snmpget_would_drop(lab, network, engine, context, mend):
    device = network.device(OPS)
    answering_as(device, device.engine if engine is None else engine, context)
    assert "Timeout" in lab.get(OPS, device.address, "-t0.1", ours=False).stderr
    row, = fleet_rows(lab, "probe", OPS.flags(), device.address)
    assert row["verdict"] == "bad-answer" and (mend[0] if mend else "no option") in row["hint"]
    assert "snmpget" not in fleet_command(lab, "probe", OPS.flags(), device.address).stdout
    if mend:
        works(lab, OPS, OPS.flags(), mend, device.address)
