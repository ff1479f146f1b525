"""Net-SNMP leaves a key of zeros where a passphrase was too short. Such a key is no key."""
import dataclasses

import pytest

import stock
import wire
from api import Device, Program, Sink
from lab import DLMOD, access, engine_id, free_port, logs

OWN = engine_id(1)
USER = wire.User("t", "SHA", priv="AES")


@dataclasses.dataclass(frozen=True)
class Blank(wire.User):
    """A passphrase of None stands for a master key of zeros."""

    def auth_key(self, engine):
        return super().auth_key(engine) if self.auth_pass else self.blank(engine)

    def priv_key(self, engine):
        return super().priv_key(engine) if self.priv_pass else self.blank(engine)[:16]

    def blank(self, engine):
        return wire.localize(self.auth, bytes(len(wire.master_key(self.auth, "any"))), engine)


def target(port=None):
    """After a bad passphrase Net-SNMP reads no further, and sends to its default target."""
    return f"[snmp] defTarget snmptrap udp 127.0.0.1:{port or free_port()}"


@pytest.mark.parametrize("auth", ["SHA", "SHA-512"])
@pytest.mark.parametrize("usm", ["stock", "dlmod", "run", "dlmod below"])
def test_short_passphrase_of_a_trapsess_line_is_no_login(lab, usm, auth):
    config = [target(), "rouser t",
              f"trapsess -v3 -e 0x{OWN.hex()} -u t -l authNoPriv -a {auth} -A short 127.0.0.1:9"]
    if usm == "dlmod below":
        config, usm = config + [DLMOD], "stock"
    agent = lab.agent(config, usm, engine=OWN)
    outcomes = [agent.outcome_for(Blank("t", auth, None))]
    agent.reload()
    outcomes.append(agent.outcome_for(Blank("t", auth, None)))
    if usm == "stock" and DLMOD not in config:
        if outcomes[0] != "response":
            pytest.skip("this Net-SNMP drops the line")
    else:
        assert "response" not in outcomes


@pytest.mark.parametrize("engine", ["", f"-e 0x{OWN.hex()}"])
@pytest.mark.parametrize("secrets", ["-A short -X longenough", "-A longenough -X short"])
def test_nothing_is_sent_under_it(lab, secrets, engine):
    with Sink() as sink:
        lab.agent([target(sink.address.split(":")[2]),
                   f"trapsess -v3 {engine} -u t -l authPriv -a SHA -x AES {secrets} {sink.address}",
                   f"trapsess -v3 -u last -l noAuthNoPriv {sink.address}"], engine=OWN).stop()
        assert [sink.next().user for _ in range(2)] == [b"last"] * 2  # coldStart and shutdown


@pytest.mark.parametrize("keys", [
    f"-m 0x{bytes(20).hex()}", f"-l 0x{Blank('t', 'SHA').blank(OWN).hex()}"],
    ids=["master", "localized"])
@pytest.mark.parametrize("token", ["createUser", "usmkitUser"])
def test_nor_does_a_line_make_it_one(lab, token, keys):
    no_auth, no_priv = Blank("a", "SHA", None), Blank("p", "SHA", priv="AES", priv_pass=None)
    config = [f"{token} a SHA {keys}", f"{token} p SHA {no_priv.auth_pass} AES {keys}"]
    agent = lab.agent(config + ["rouser a", "rouser p"], engine=OWN)
    assert [agent.outcome_for(user) for user in (no_auth, no_priv, no_priv.but(priv=None))] == [
        "wrong-digest", "decryption-error", "response"]
    assert all("zeros" in refusal["hint"] for refusal in agent.refusals())
    receiver = lab.receiver(config + [logs(no_auth), logs(no_priv)], engine=OWN)
    assert not receiver.takes_trap(no_auth, OWN, receiver.boots, receiver.time)


@pytest.mark.parametrize("flag,key", [("-3m", bytes(20)), ("-3k", bytes(20)),
                                      ("-3k", Blank("t", "SHA").blank(OWN))],
                         ids=["master", "zeros", "localized"])
def test_nor_does_an_option(lab, flag, key):
    if flag == "-3k":
        stock.need_localized_key_options()
    with Device(USER, OWN) as device:
        result = lab.get(wire.User("t"), device.address, "-lauthNoPriv", "-aSHA", flag, key.hex())
    assert result.returncode == 1 and "zeros" in result.stderr
    assert not any(request.mac for request in device.requests)


@pytest.mark.parametrize("key", ["00", "01", "00" * 16])
def test_nor_does_extending_it_for_a_longer_cipher(lab, key):
    """Net-SNMP extends any key that it is given, and keeps the result in its table."""
    defaults = [f"defAuthPassphrase {USER.auth_pass}", f"defPrivLocalizedKey 0x{key}"]
    with Device(USER, OWN) as device:
        result = lab.run("snmpget", "-v3", "-ut", "-lauthPriv", "-aSHA", "-xAES-256", "-r0",
                         device.address, wire.SYS_LOCATION, snmp_conf=defaults)
    assert not any(request.mac for request in device.requests)
    assert result.returncode == 1 and "of the wrong length or made of zeros" in result.stderr


def test_nor_does_a_line_extend_it(lab):
    line = f"createUser -e 0x{OWN.hex()} t SHA {USER.auth_pass} AES-256 -l 0x{'00' * 16}"
    with Device(USER, OWN) as device, Program(lab, config=[line]) as program:
        program.open(device.address, USER, keys=False)
        assert program.ask(device) != "ok"
    assert not any(request.mac for request in device.requests)


def test_a_good_user_of_that_name_still_works(lab):
    agent = lab.agent(access(USER, "usmkitUser") + [
        target(),
        f"trapsess -v3 -e 0x{OWN.hex()} -u t -l authNoPriv -a SHA -A short 127.0.0.1:9"],
        engine=OWN)
    assert agent.outcome_for(USER) == "response"
