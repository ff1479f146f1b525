"""Clients obey OpenSSL's configuration. test_fips.py has the real FIPS provider."""
import os

import pytest

import wire
from lab import (LOCATION, access, asking_for, host_library, openssl_conf, preloading,
                 snmp_program)
from test_policy import own_backend

USER = wire.User("ops", "SHA-256", priv="AES")
MD5 = wire.User("md5", "MD5")
pytestmark = own_backend


@pytest.fixture(scope="module")
def agent(shared_lab):
    return shared_lab.agent(access(USER) + access(MD5), "stock")


def get_v2c(lab, agent, **settings):
    return lab.run("snmpget", "-v2c", "-clab", "-Oqv", agent.address, wire.SYS_LOCATION, **settings)


def get_with_keys(lab, agent, **settings):
    """With no passphrase to hash, the first need of cryptography comes with the session."""
    auth, priv = (wire.master_key(USER.auth, p).hex() for p in (USER.auth_pass, USER.priv_pass))
    return lab.run("snmpget", "-v3", "-lauthPriv", "-u", USER.name, "-a", USER.auth, "-3m", auth,
                   "-x", USER.priv, "-3M", priv, "-Oqv", "-t5", "-r0",
                   "-e", f"0x{agent.engine.hex()}", agent.address, wire.SYS_LOCATION, **settings)


@pytest.mark.parametrize("fips", [False, True])
def test_fips_mode_decides_the_back_end_before_the_first_message(lab, agent, fips):
    env = preloading("noisy_mac", *["fips_mode"] * fips)
    for result in lab.get(USER, agent.address, env=env), get_with_keys(lab, agent, env=env):
        assert result.stdout == f'"{LOCATION}"\n'
        assert ("OpenSSL computed a MAC" in result.stderr) == fips


def test_the_self_test_comes_before_the_first_key_or_message(lab, agent, tmp_path):
    """This OpenSSL asks for a FIPS provider and has none, so it can compute nothing."""
    env = asking_for(tmp_path, "fips=yes")
    for result in lab.get(USER, agent.address, env=env), get_with_keys(lab, agent, env=env):
        assert result.returncode != 0 and result.stdout == ""
        assert result.stderr.count("usmkit: the self-test failed") == 1
    assert get_v2c(lab, agent, env=env).stdout == f'"{LOCATION}"\n'


def test_debugging_shows_the_result_of_the_self_test(lab, agent):
    result = lab.get(USER, agent.address, "-Dusmkit")
    assert "crypto=native self-test=passed" in result.stderr


JAILED = """
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    netsnmp_session settings, *session;
    netsnmp_pdu *reply;
    int next = snmp_parse_args(argc, argv, &settings, "", NULL);
    if (next <= 0 || chroot(argv[next]) != 0)
        return 2;
    session = snmp_open(&settings);
    return !session || snmp_synch_response(session, snmp_pdu_create(SNMP_MSG_GET), &reply) != 0;
}
"""


def test_the_policy_outlasts_a_chroot(lab, agent, need, tmp_path):
    need(os.geteuid() == 0, "root")
    tool = snmp_program(tmp_path / "tool", JAILED)
    key = wire.master_key(MD5.auth, MD5.auth_pass).hex()
    for properties, status in ("provider=default", 0), ("fips=yes", 1):
        result = lab.run(tool, "-v3", "-lauthNoPriv", "-umd5", "-aMD5", "-3m", key, "-t5", "-r0",
                         agent.address, tmp_path, env=asking_for(tmp_path, properties))
        assert result.returncode == status, result.stderr


def test_a_hash_that_no_active_provider_has_is_not_used(lab, agent, tmp_path):
    if b"OSSL_PROVIDER_load" in host_library().read_bytes():
        pytest.skip("this Net-SNMP activates OpenSSL's default provider itself")
    env = openssl_conf(tmp_path, "providers = all\n[all]\nbase = on\n[on]\nactivate = 1")
    for setting, output in ([], ""), (["usmkitCrypto native"], f'"{LOCATION}"\n'):
        result = lab.run("snmpget", "-v3", "-lauthNoPriv", "-u", MD5.name, "-Oqv", "-t5", "-r0",
                         agent.address, wire.SYS_LOCATION, env=env,
                         snmp_conf=[*setting, MD5.line("usmkitUser")])
        assert result.stdout == output


@pytest.mark.parametrize("properties, works", [
    ("provider=default", True), ("?provider=elsewhere", True),
    ("provider=elsewhere", False), ("provider!=default", False), ("fips=yes", False)])
def test_an_excluded_provider_encrypts_nothing(lab, agent, tmp_path, properties, works):
    """usmkitUser and the native back end need nothing else of OpenSSL."""
    result = lab.run("snmpget", "-v3", "-lauthPriv", "-u", USER.name, "-Oqv", "-t5", "-r0",
                     agent.address, wire.SYS_LOCATION, env=asking_for(tmp_path, properties),
                     snmp_conf=["usmkitCrypto native", USER.line("usmkitUser")])
    assert result.stdout == (f'"{LOCATION}"\n' if works else "")
    assert works or "encryption error" in result.stderr.lower()
