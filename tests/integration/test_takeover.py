"""Loading, unloading and reloading, and proof that the host's crypto is out of the path."""
import re
import shutil
import socket

import pytest

import stock
import wire
from fake_agent import FakeAgent
from lab import (DLMOD, MODULE, MODULE_PROPER, PATIENCE, access, engine_id, logs, preloading,
                 succeeded, wait_for)

USER = wire.User("ops", "SHA", priv="AES")
FATAL = preloading("fatal_crypto")
VERIFIED = "1.3.6.1.4.1.8072.9999.9999.3414.1.2.2.0"
ACTIVE = r"^usmkit \d+\.\d+\.\d+ active: kernel=\S+ crypto=(native|openssl) self-test=passed$"


def is_ours(agent):
    """Stock stays silent on a wrong privacy passphrase, and we do not."""
    assert agent.outcome_for(USER) == "response"
    return agent.outcome_for(USER.but(priv_pass="not the right one")) == "decryption-error"


@pytest.mark.parametrize("usm", ["dlmod", "run", "both"])
def test_host_crypto_is_never_reached(lab, usm):
    stock.need_interposable("sc_encrypt")
    des = wire.User("old", "MD5", priv=stock.old_cipher())
    receiver = lab.receiver([USER.line(), logs(USER)], env=FATAL)
    agent = lab.agent(access(USER) + access(des) + [
        f"trapsess -Ci {' '.join(USER.flags())} {receiver.address}"], usm, env=FATAL)
    for user in (USER, des):
        assert succeeded(lab.get(user, agent.address, env=FATAL))
        assert agent.outcome_for(user.but(auth_pass="not the right one")) == "wrong-digest"
    assert agent.outcome(wire.encode(USER, agent.engine, boots=9), USER) == "not-in-time-window"
    receiver.wait_for_log(wire.COLD_START)
    assert len(re.findall(ACTIVE, agent.log, re.M)) == 1
    assert len(re.findall(ACTIVE, receiver.log, re.M)) == 1


def test_the_fatal_probe_does_catch_stock(lab):
    stock.need_interposable("sc_encrypt")
    agent = lab.agent(access(USER))
    result = lab.get(USER, agent.address, ours=False, env=FATAL)
    assert (result.returncode, result.stderr) == (99, "reached sc_encrypt\n")


def test_kernel_follows_the_cpu_unless_forced(lab):
    with open("/proc/cpuinfo") as cpuinfo:
        has_sha_ni = " sha_ni" in cpuinfo.read()
    assert ("kernel=sha-ni" in lab.agent([], env={"USMKIT_KERNEL": ""}).log) == has_sha_ni
    forced = lab.agent(access(USER), env={"USMKIT_KERNEL": "portable"})
    assert "kernel=portable" in forced.log and is_ours(forced)


def test_reload_with_the_line_added_kept_removed_and_added_again(lab):
    agent = lab.agent(access(USER), "stock")
    assert not is_ours(agent)
    for wanted in (True, True, False, False, True):
        agent.reload(access(USER) + [DLMOD] * wanted)
        assert is_ours(agent) == wanted
    agent.stop()
    assert agent.log.count("usmkit: unloaded; stock USM") == 1
    assert len(re.findall(ACTIVE, agent.log, re.M)) == 3


def test_a_daemon_is_known_by_what_it_does(lab, tmp_path):
    config = tmp_path / "renamed.conf"
    config.write_text("\n".join(access(USER) + ["rocommunity lab 127.0.0.1\n"]))
    agent = lab.agent([], "run", args=["-n", "renamed", "-c", config])
    assert re.search(ACTIVE, agent.log, re.M)
    assert lab.get(USER, agent.address, ours=False).returncode == 0
    assert agent.counters(VERIFIED) == [1]


@pytest.mark.parametrize("token", ["iquerySecName", "agentSecName"])
def test_agents_internal_session_is_no_sign_of_stock(lab, token):
    agent = lab.agent(access(USER) + [f"{token} {USER.name}"], "run")
    assert is_ours(agent) and "not loaded" not in agent.log


def test_preloaded_module_stays_when_dlmod_goes(lab):
    agent = lab.agent(access(USER) + [DLMOD], "run")
    agent.reload(access(USER))
    assert is_ours(agent) and "unloaded" not in agent.log


@pytest.mark.parametrize("first", ["run", "dlmod"])
@pytest.mark.parametrize("file", [MODULE, MODULE_PROPER], ids=lambda path: path.name)
def test_second_copy_defers_to_the_first(lab, tmp_path, first, file):
    copy = shutil.copy(file, tmp_path / "copy.so")
    agent = lab.agent(access(USER) + [DLMOD] * (first == "dlmod"),
                      "run" if first == "run" else "stock")
    agent.reload(access(USER) + [f"dlmod usmkit {copy}"])
    assert is_ours(agent)
    agent.reload(access(USER))
    assert is_ours(agent) == (first == "run")


def test_line_given_twice(lab):
    agent = lab.agent(access(USER) + [DLMOD])
    assert is_ours(agent) and len(re.findall(ACTIVE, agent.log, re.M)) == 1
    agent.usm = "stock"
    agent.reload(access(USER))
    assert not is_ours(agent)


def test_module_named_in_place_of_the_stub(lab):
    line = f"dlmod usmkit {MODULE_PROPER}"
    assert is_ours(lab.agent(access(USER) + [line], "stock"))
    other = lab.agent(access(USER) + [line], "stock", env=preloading("other_version"))
    assert not is_ours(other) and "usmkit: not loaded: built for another" in other.log


def test_load_and_unload_through_dlmod_table(lab):
    """Each SET is decoded by one implementation and answered under the other."""
    agent = lab.agent(access(USER), "stock")
    column = "1.3.6.1.4.1.2021.13.14.2.1.%d.1"

    def set_column(number, value):
        reply = agent.ask(agent.message(USER, wire.pdu(wire.SET, [(column % number, value)])), USER)
        assert (reply.outcome, reply.error) == ("response", 0)

    set_column(5, wire.integer(6))  # create
    set_column(2, wire.octets("usmkit"))
    set_column(3, wire.octets(str(MODULE)))
    set_column(5, wire.integer(4))  # load
    assert is_ours(agent)
    set_column(5, wire.integer(5))  # unload
    assert not is_ours(agent)


@pytest.mark.parametrize("before,after", [(False, True), (True, False), (True, True)])
def test_delegated_request_outlives_a_reload(lab, tmp_path, before, after):
    """An AgentX subagent holds the request while the implementation changes."""
    path, gate, arrived = (tmp_path / name for name in ("agentx", "gate", "arrived"))
    script = tmp_path / "slow.sh"
    script.write_text(f"touch {arrived}; until [ -e {gate} ]; do sleep 0.02; done\n"
                      "echo $2; echo string; echo late\n")
    config = access(USER) + ["master agentx", f"agentXSocket {path}", "agentXTimeout 30"]
    agent = lab.agent(config + [DLMOD] * before, "stock")
    name = "1.3.6.1.4.1.8072.9999.1"
    with lab.subagent(path, f"pass .{name} /bin/sh {script}"), \
            socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.settimeout(PATIENCE)
        udp.sendto(agent.message(USER, wire.pdu(wire.GET, [(name + ".0", wire.NULL)])),
                   ("127.0.0.1", agent.port))
        wait_for(arrived.exists, "the subagent")
        agent.reload(config + [DLMOD] * after)
        gate.touch()
        assert wire.Message(udp.recv(65536), USER).bindings == [(name + ".0", b"late")]
    assert is_ours(agent) == after


def test_another_library_gets_a_message_and_stock(lab):
    agent = lab.agent(access(USER), env=preloading("other_version"))
    assert "usmkit: not loaded: built for the library of Net-SNMP 5." in agent.log
    assert not is_ours(agent)


def test_subagent_leaves_the_mib_to_its_master(lab, tmp_path):
    path = tmp_path / "agentx"
    agent = lab.agent(["master agentx", f"agentXSocket {path}"], "stock")
    with lab.subagent(path, [], env={"LD_PRELOAD": str(MODULE)}):
        with pytest.raises(AssertionError, match="no such object"):
            agent.counters(VERIFIED)


def test_client_rejects_a_response_with_a_wrong_mac(lab):
    """Stock hands such a response to the caller as if it were genuine."""
    user = USER.but(priv=None)
    forger = user.but(auth_pass="not the right one")
    with FakeAgent(user, engine_id(1), lambda a, r: a.response(r, "forged", forger)) as agent:
        assert lab.get(user, agent.address, ours=False).stdout == '"forged"\n'
        result = lab.get(user, agent.address, "-t0.3")
    assert (result.returncode, result.stdout) == (1, "")
    assert "usmkit: hint: the authentication passphrase differs" in result.stderr
