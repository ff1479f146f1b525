"""Daemons, clients and commands under OpenSSL's real FIPS provider."""
import pathlib
import re
import subprocess

import pytest

import wire
from devices import write
from lab import (LOCATION, USMKIT, access, engine_id, installed, logs, openssl_conf, succeeded)
from rotation import files, renewed, saved_agent
from test_policy import own_backend

APPROVED = [wire.User("sha1", "SHA", priv="AES"), wire.User("sha2", "SHA-512", priv="AES-256-C")]
MD5, DES = wire.User("md5", "MD5", priv="AES"), wire.User("des", "SHA", priv="DES")
TRIPLE_DES = wire.User("3des", "SHA", priv="3DES")
RETIRED = [MD5, DES, TRIPLE_DES]
USERS = [line for user in APPROVED + RETIRED for line in access(user, "usmkitUser")]
ENGINE = engine_id(1)
pytestmark = own_backend
each_retired = pytest.mark.parametrize("user, protocol", [(MD5, "MD5"), (DES, "DES")],
                                       ids=["MD5", "DES"])


def find_provider():
    said = subprocess.getoutput("openssl version -m") if installed("openssl") else ""
    folder = re.search('"(.*)"', said)
    return folder and next(pathlib.Path(folder[1]).glob("fips.so"), None)


@pytest.fixture(scope="module", params=["fips=yes", ""], ids=["fips=yes", "providers alone"])
def fips(request, tmp_path_factory, need):
    """The environment in which only the fips and base providers are active."""
    provider, folder = find_provider(), tmp_path_factory.mktemp("fips")
    if not provider and "(trixie)" not in subprocess.getoutput("cat /etc/os-release"):
        pytest.skip("no FIPS provider here; './dev debian13' has one")
    need(provider, "openssl-provider-fips")
    subprocess.run(["openssl", "fipsinstall", "-quiet", "-pedantic", "-module", provider,
                    "-section_name", "fips", "-out", folder / "module.cnf"], check=True)
    return openssl_conf(folder, "\n".join([
        "providers = all", "alg_section = algs", "[all]", "fips = fips", "base = base",
        "[base]", "activate = 1", "[algs]", f"default_properties = '{request.param}'",
        f".include {folder}/module.cnf"]))


@pytest.fixture(scope="module")
def device(fips, shared_lab):
    """An agent on a machine that allows everything."""
    return shared_lab.agent(USERS)


def with_ready_keys(user):
    """A line that needs no hash as it is read, so that only the message can be refused."""
    return (f"usmkitUser -e 0x{ENGINE.hex()} {user.name} {user.auth} -l "
            f"{user.auth_key(ENGINE).hex()} {user.priv} -l {user.priv_key(ENGINE).hex()}")


def says_not_allowed(result, protocol):
    said = result.stdout + result.stderr
    assert not re.search("wrong-digest|decryption-error", said)
    assert re.search(rf"OpenSSL.* not allow.*\b{protocol}\b", said), said
    return result.returncode != 0


@pytest.mark.parametrize("usm", ["dlmod", "run"])
@pytest.mark.parametrize("line", [wire.User.line, lambda user: user.line("usmkitUser"),
                                  with_ready_keys], ids=["createUser", "usmkitUser", "keys"])
def test_agent(lab, fips, usm, line):
    """Of 3DES, the provider allows decrypting alone, which is all that a trap needs."""
    users = APPROVED + RETIRED
    agent = lab.agent([text for user in users for text in (line(user), f"rouser {user.name}")],
                      usm, engine=ENGINE, env=fips)
    assert "crypto=openssl self-test=passed" in agent.log
    for _ in "before a reload", "and after":
        assert [user for user in users if agent.outcome_for(user) == "response"] == APPROVED
        agent.reload()


def test_receiver(lab, fips):
    users = APPROVED + RETIRED
    receiver = lab.receiver([text for user in users for text in (user.line("usmkitUser"),
                                                                 logs(user))], env=fips)
    taken = [user for user in users if receiver.takes_trap(user, ENGINE)]
    assert taken == [*APPROVED, TRIPLE_DES]


def test_a_native_line_brings_back_md5_but_not_des(lab, fips):
    agent = lab.agent(["usmkitCrypto native", *USERS], env=fips)
    assert "crypto=native" in agent.log
    assert [user for user in RETIRED if agent.outcome_for(user) == "response"] == [MD5]


def test_client(lab, fips, device):
    assert succeeded(lab.get(APPROVED[0], device.address, env=fips))
    for user in APPROVED + RETIRED:
        by_line = lab.run("snmpget", user.flags()[:5], "-Oqv", "-t5", "-r0", device.address,
                          wire.SYS_LOCATION, snmp_conf=user.line("usmkitUser"), env=fips)
        assert (LOCATION in by_line.stdout) == (user in APPROVED), by_line.stderr
    for user in RETIRED:
        assert lab.get(user, device.address, env=fips).stdout == ""


def command(lab, fips, *words, **options):
    return lab.run(USMKIT, *words, ours=False, env=fips, **options)


@each_retired
def test_probe(lab, fips, device, user, protocol):
    assert command(lab, fips, "probe", APPROVED[0].flags(), device.address).returncode == 0
    assert says_not_allowed(command(lab, fips, "probe", user.flags(), device.address), protocol)


@each_retired
def test_rotate(lab, fips, user, protocol):
    good = APPROVED[0]
    agent = saved_agent(lab, access(good) + access(user))

    def rotate(old):
        return command(lab, fips, "rotate", files(lab, [old], [renewed(old)]), "--apply",
                       agent.address)
    assert rotate(good).returncode == 0 and agent.outcome_for(renewed(good)) == "response"
    assert says_not_allowed(rotate(user), protocol) and agent.outcome_for(user) == "response"


@each_retired
def test_verify(lab, fips, tmp_path, user, protocol):
    def verify(sender):
        (tmp_path / "message").write_bytes(wire.encode(sender, ENGINE))
        return command(lab, fips, "verify", sender.flags(), tmp_path / "message")
    assert verify(APPROVED[1]).returncode == 0
    assert says_not_allowed(verify(user), protocol)


@each_retired
def test_check(lab, fips, user, protocol):
    def check(defined):
        return command(lab, fips, "check", "snmpd", "-c", write(lab, access(defined, "usmkitUser")))
    assert check(APPROVED[0]).returncode == 0
    assert says_not_allowed(check(user), protocol)


def test_key(lab, fips):
    def key(user):
        return command(lab, fips, "key", "-a", user.auth, "-e", ENGINE.hex(), stdin=user.auth_pass)
    assert APPROVED[1].auth_key(ENGINE).hex() in key(APPROVED[1]).stdout
    assert says_not_allowed(key(MD5), "MD5")
