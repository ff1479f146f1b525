"""Net-SNMP's tools set up no more of OpenSSL than they need, and obey its configuration."""
import pytest

import stock
import wire
from lab import LOCATION, access, asking_for, compiled, openssl_conf, preloading, succeeded
from test_policy import own_backend

USER = wire.User("ops", "SHA-256", priv="AES")
pytestmark = own_backend


@pytest.fixture(scope="module")
def agent(shared_lab):
    return shared_lab.agent(access(USER), "stock")


def with_providers(folder, others):
    return openssl_conf(folder, "providers = all\n[on]\nactivate = 1\n[all]\ndefault = on\n"
                        + others)


def get_v2c(lab, agent, **settings):
    return lab.run("snmpget", "-v2c", "-clab", "-Oqv", agent.address, wire.SYS_LOCATION, **settings)


def get_with_keys(lab, agent, **settings):
    """With no passphrase to hash, the first need of cryptography comes with the session."""
    auth, priv = (wire.master_key(USER.auth, p).hex() for p in (USER.auth_pass, USER.priv_pass))
    return lab.run("snmpget", "-v3", "-lauthPriv", "-u", USER.name, "-a", USER.auth, "-3m", auth,
                   "-x", USER.priv, "-3M", priv, "-Oqv", "-t5", "-r0",
                   "-e", f"0x{agent.engine.hex()}", agent.address, wire.SYS_LOCATION, **settings)


def test_a_community_request_reads_no_openssl_configuration(lab, agent, tmp_path):
    stock.need_interposable("hash_engineID")
    provider = compiled(tmp_path / "noisy.so", "#include <unistd.h>\n"
                        'int OSSL_provider_init(void) { return write(2, "read\\n", 5) < 0; }',
                        "-shared", "-fPIC")
    env = with_providers(tmp_path, f"noisy = noisy\n[noisy]\nmodule = {provider}\nactivate = 1")
    assert "read" in get_v2c(lab, agent, env=env, ours=False).stderr
    assert "read" in lab.get(USER, agent.address, env=env).stderr
    assert succeeded(get_v2c(lab, agent, env=env))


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


@pytest.mark.parametrize("others, fetches", [("", False), ("base = on", True)])
def test_ciphers_are_fetched_only_where_there_is_a_choice(lab, agent, tmp_path, others, fetches):
    env = {**with_providers(tmp_path, others), **preloading("noisy_cipher")}
    result = lab.get(USER, agent.address, env=env)
    assert result.stdout == f'"{LOCATION}"\n'
    assert ("OpenSSL fetched a cipher" in result.stderr) == fetches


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
