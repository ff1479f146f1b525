"""Once a user is revoked, its keys are nowhere in the daemon's memory, freed parts included."""
import ctypes
import pathlib

import pytest

import wire
from lab import access, engine_id, logs

STAYING = wire.User("staying", "SHA", "first of those that stay", "AES", "second that stays")
LEAVING = wire.User("leaving", "SHA", "Qx7vLp2Zr41kT9wYc6Hd", "AES", "Jm3sNf5Wb82hD5eUa0Gk")
DEVICE = engine_id(1)
PIECE = 8


def memory_of(daemon):
    """All that the process can write to."""
    daemon.sync()
    proc = pathlib.Path(f"/proc/{daemon.process.pid}")
    regions = []
    with open(proc / "mem", "rb", buffering=0) as memory:
        for row in (proc / "maps").read_text().splitlines():
            span, rights = row.split()[:2]
            start, end = (int(address, 16) for address in span.split("-"))
            if rights.startswith("rw"):
                memory.seek(start)
                regions.append(memory.read(end - start))
    return b"".join(regions)


def pad_state(key, pad):
    """SHA-1's chaining value after the padded key, which forges MACs as well as the key does."""
    crypto = ctypes.CDLL("libcrypto.so.3")
    context = ctypes.create_string_buffer(128)
    crypto.SHA1_Init(context)
    crypto.SHA1_Update(context, bytes(k ^ pad for k in key.ljust(64, b"\0")), ctypes.c_size_t(64))
    return context.raw[:20]


def secrets_of(user, engine):
    key = user.auth_key(engine)
    return {"auth passphrase": user.auth_pass.encode(), "priv passphrase": user.priv_pass.encode(),
            "auth master": wire.master_key("SHA", user.auth_pass), "auth key": key,
            "priv master": wire.master_key("SHA", user.priv_pass),
            "priv key": user.priv_key(engine),
            "inner pad": pad_state(key, 0x36), "outer pad": pad_state(key, 0x5c)}


def found(daemon, engine):
    """Which of LEAVING's secrets are there. A piece counts, as free() overwrites a few octets."""
    memory = memory_of(daemon)
    return {name for name, secret in secrets_of(LEAVING, engine).items()
            if any(secret[at:at + PIECE] in memory for at in range(0, len(secret) - PIECE + 1, 4))}


# The host frees the text of config files unwiped. With a backslash before each character, that
# text differs from the passphrases, which then only our parser has held.
DISGUISED = LEAVING.but(auth_pass="\\" + "\\".join(LEAVING.auth_pass),
                        priv_pass="\\" + "\\".join(LEAVING.priv_pass)).line("usmkitUser")
LOCALIZED = {"auth key", "priv key", "inner pad", "outer pad"}
MASTERS = {"auth master", "priv master"}


@pytest.fixture(params=["native", "openssl"])
def config(request):
    return [STAYING.line(), f"usmkitCrypto {request.param}"]


@pytest.mark.parametrize("how", ["line removed", "module unloaded"])
def test_user_revoked_in_snmpd(lab, config, how):
    agent = lab.agent(config + [DISGUISED, "rouser leaving"])
    assert agent.outcome_for(LEAVING) == "response"
    assert found(agent, agent.engine) == MASTERS | LOCALIZED
    if how == "module unloaded":
        agent.usm = "stock"
    agent.reload(config)
    assert found(agent, agent.engine) == set()


def test_user_revoked_in_snmptrapd(lab, config):
    """The engine table keeps privacy keys, and outlives the reload."""
    receiver = lab.receiver(config + [DISGUISED, logs(LEAVING)])
    assert receiver.takes_trap(LEAVING, DEVICE) and receiver.takes_trap(LEAVING, engine_id(2))
    assert found(receiver, DEVICE) >= MASTERS | {"priv key"}
    assert found(receiver, engine_id(2)) == MASTERS | LOCALIZED
    receiver.reload(config)
    assert found(receiver, DEVICE) | found(receiver, engine_id(2)) == set()


def test_user_deleted_from_the_hosts_table(lab, config):
    """The host wipes its own localized keys. It leaves createUser's text and master keys behind."""
    agent = lab.agent(config + ["rwuser staying"] + access(LEAVING))
    assert agent.outcome_for(LEAVING) == "response"
    assert found(agent, agent.engine) >= LOCALIZED
    result = lab.run("snmpusm", STAYING.flags(), "-t5", agent.address, "delete", LEAVING.name,
                     ours=False)
    assert result.returncode == 0, result.stderr
    assert not found(agent, agent.engine) & LOCALIZED
