"""Under `usmkit run`, Net-SNMP's tools take -x DES and -x 3DES whether or not it has them."""
import shutil

import pytest

import stock
import wire
from api import Sink
from fake_agent import FakeAgent
from lab import LOCATION, access, engine_id, installed, logs, preloading, succeeded
from rotation import apply_key_change
from test_policy import own_backend

DES, TRIPLE, AES = (wire.User(priv.lower(), "SHA", priv=priv) for priv in ("DES", "3DES", "AES"))
EVERY = [wire.User(f"{auth}+{priv}", auth, priv=priv) for auth in wire.AUTH
         for priv in ("DES", "3DES")]
COLD_START = ["0", "1.3.6.1.6.3.1.1.5.1"]
each_cipher = pytest.mark.parametrize("user", [DES, TRIPLE], ids=["DES", "3DES"])


@pytest.fixture(scope="module")
def agent(shared_lab):
    return shared_lab.agent([line for user in (DES, TRIPLE, AES, *EVERY)
                             for line in access(user, "usmkitUser")])


def get(lab, agent, user, *options, **settings):
    """With `options` in place of -x."""
    return lab.run("snmpget", "-v3", "-lauthPriv", "-u", user.name, "-a", user.auth, "-A",
                   user.auth_pass, "-X", user.priv_pass, "-Oqv", "-t5", "-r0", *options,
                   agent.address, wire.SYS_LOCATION, **settings)


@pytest.mark.parametrize("user", EVERY, ids=lambda user: user.name)
def test_every_hash(lab, agent, user):
    assert succeeded(lab.get(user, agent.address))


@pytest.mark.parametrize("words", [
    ["-x3DES"], ["-x", "3des-ede"], ["-x", "3d"], ["-3x", "3DES"], ["-3x3DES"], ["-3x=3DES"],
    ["-3x 3DES"], ["-3", "x", "3DES"], ["-x", "AES", "-x", "3DES"], ["-xDES", "-3x", "3DES"],
    ["-Lf", "/dev/null", "-x", "3DES"], ["--noTokenWarnings=yes", "-x", "3DES", "--"]],
    ids=" ".join)
def test_every_way_to_write_it(lab, agent, words):
    assert succeeded(get(lab, agent, TRIPLE, *words))


def test_last_cipher_wins_and_none_is_inherited(lab, agent):
    assert succeeded(get(lab, agent, AES, "-x", "3DES", "-x", "AES"))
    assert succeeded(get(lab, agent, AES, "-x", "AES", env={"USMKIT_REAL_CIPHER": "DES"}))


@pytest.mark.parametrize("option", ["-X", "-3X"])
def test_value_that_looks_like_the_option_stays_as_it_is(lab, option):
    user = TRIPLE.but(priv_pass="-x3DES-EDE")
    with Sink() as sink:
        lab.run("snmptrap", user.flags()[:-2], option, user.priv_pass, "--", sink.address,
                COLD_START, wire.SYS_LOCATION, "s", "-xDES")
        assert sink.next(user).bindings[-1] == (wire.SYS_LOCATION, b"-xDES")


def test_other_programs_keep_their_arguments(lab, tmp_path):
    script = tmp_path / "snmpwalk"
    script.write_text('#!/bin/sh\necho "$@"\n')
    script.chmod(0o755)
    for program in ("echo", script, shutil.copy(installed("echo"), tmp_path / "snmpget")):
        assert lab.run(program, "-x", "DES").stdout == "-x DES\n"


@pytest.mark.parametrize("tool, words", [
    ("snmpwalk", []), ("snmpbulkwalk", ["-Cr1"]), ("snmpgetnext", []), ("snmpbulkget", ["-Cr1"])])
def test_other_tools(lab, agent, tool, words):
    result = lab.run(tool, words, TRIPLE.flags(), agent.address, wire.SYS_LOCATION[:-2])
    assert (result.returncode, result.stderr) == (0, "") and LOCATION in result.stdout


@each_cipher
def test_traps_and_informs(lab, user):
    receiver = lab.receiver([user.line("usmkitUser"), logs(user)])
    for words in (["snmptrap"], ["snmptrap", "-e", engine_id(3).hex()], ["snmpinform"]):
        lab.run(words, user.flags(), receiver.address, COLD_START, wire.SYS_LOCATION, "s", "hello")
    assert receiver.received("hello") == 3


@each_cipher
def test_keys_from_elsewhere(lab, agent, user):
    start = ["snmpget", "-v3", "-lpriv", "-u", user.name, "-a", "SHA", "-x", user.priv, "-Oqv"]
    end = [agent.address, wire.SYS_LOCATION]
    defaults = [f"defAuthPassphrase {user.auth_pass}", f"defPrivPassphrase {user.priv_pass}"]
    assert succeeded(lab.run(start, end, snmp_conf=defaults))
    stock.need_localized_key_options()
    assert succeeded(lab.run(start, "-3k", user.auth_key(agent.engine).hex(),
                             "-3K", user.priv_key(agent.engine).hex(), end))


def test_stand_in_is_never_used(lab):
    """This key is too short for us, but Net-SNMP would lengthen it for the stand-in."""
    with Sink() as sink:
        result = lab.run("snmpusm", TRIPLE.flags()[:-2], "-3K", "0102030405060708", "-t.1", "-r0",
                         "-e", engine_id(4).hex(), sink.address, "activate", "ops")
    assert "a key is of the wrong length" in result.stderr


@each_cipher
def test_ban_is_of_the_real_cipher(lab, agent, user):
    result = lab.get(user, agent.address, snmp_conf=f"usmkitForbid {user.priv}")
    assert result.returncode == 1 and "usmkitForbid" in result.stderr
    assert succeeded(lab.get(user, agent.address, snmp_conf="usmkitForbid AES"))


def test_override_still_outranks_the_command_line(lab, agent):
    lines = [f"usmkitOverride {AES.name}", AES.line("usmkitUser")]
    assert succeeded(get(lab, agent, AES, "-x", "3DES", snmp_conf=lines))


@own_backend
def test_openssl_in_fips_mode_refuses_des(lab, agent):
    env = preloading("fips_mode")
    assert succeeded(lab.get(AES, agent.address, env=env))
    result = lab.get(DES, agent.address, env=env)
    assert result.returncode == 1 and "encryption error" in result.stderr


@each_cipher
@pytest.mark.parametrize("auth", ["MD5", "SHA", "SHA-512"])
def test_snmpusm_changes_keys_of_the_real_length(lab, user, auth):
    old = user.but(auth=auth)
    new = old.but(auth_pass="new-passphrase", priv_pass="new-passphrase")
    with FakeAgent(old, engine_id(4), lambda self, request: self.response(request, "")) as device:
        lab.run("snmpusm", old.flags(), "-Cx", device.address, "passwd", old.priv_pass,
                new.priv_pass)
    [(_, change)] = device.requests[-1].bindings
    assert apply_key_change(auth, old.priv_key(device.engine), change) == new.priv_key(
        device.engine)
