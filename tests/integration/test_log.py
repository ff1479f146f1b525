"""The reasons in the log, their rate limit, and the hints that clients print."""
import re
import socket
import subprocess

import pytest

import wire
from fake_agent import FakeAgent
from lab import SOURCE, access, engine_id, free_port, installed, logs, succeeded

USER = wire.User("ops", "SHA", priv="AES")
SIGNER = wire.User("signer", "SHA")
OLD = wire.User("old", "MD5")
WRONG = USER.but(auth_pass="not the right one")
CONFIG = access(USER) + access(SIGNER) + access(OLD) + ["usmkitForbid MD5", "usmkitReplayGuard yes"]
HOSTILE = 'x" src=192.0.2.9\n\x1b[2J\\'

# For each reason: the messages that cause it once, and part of its hint.
REFUSALS = {
    "wrong-digest": (lambda a: [a.message(USER.but(auth="SHA-256"))],
                     "a 24-octet MAC means SHA-256; this user has SHA"),
    "unknown-user": (lambda a: [a.message(USER.but(name="nobody"))], "add 'createUser NAME"),
    "unknown-engine": (lambda a: [wire.encode(USER, engine_id(1))], "own engine ID"),
    "unsupported-level": (lambda a: [a.message(SIGNER.but(priv="AES"))], "no privacy protocol"),
    "not-in-time-window": (lambda a: [wire.encode(USER, a.engine, None, 7, 7)], "boots 7 time 7"),
    "decryption-error": (lambda a: [a.message(USER.but(priv="AES-256"))], "this user has AES"),
    "forbidden": (lambda a: [a.message(OLD)], "usmkitForbid names MD5"),
    "replay": (lambda a: [a.message(USER)] * 2, "accepted before"),
    "malformed": (lambda a: [a.message(USER, mac_len=49)], "not valid BER"),
}


def test_each_refusal_gives_one_line(lab):
    agent = lab.agent(CONFIG)
    for number, (reason, (make, hint)) in enumerate(REFUSALS.items()):
        messages = make(agent)
        agent.exchange(messages, source="127.0.0.7")
        line, = agent.refusals()[number:]
        sent = wire.Message(messages[0])
        assert (line["reason"], line["src"], line["user"], line["engine"]) == (
            reason, "127.0.0.7", sent.user.decode(), sent.engine.hex())
        assert hint in line["hint"]
    for secret in (USER.auth_pass, USER.priv_pass, USER.auth_key(agent.engine).hex()):
        assert secret not in agent.log


def test_lines_are_warnings(lab, tmp_path):
    agent = lab.agent(CONFIG, args=["-LF", "w-w", str(tmp_path / "warnings")])
    assert agent.outcome_for(WRONG) == "wrong-digest"
    assert (tmp_path / "warnings").read_text().count("usmkit: refused") == 1


def test_pdu_that_the_host_cannot_parse_is_malformed_too(lab):
    agent = lab.agent(CONFIG)
    assert agent.outcome(agent.message(USER, wire.tlv(wire.GET, b"\5\0"))) == "silence"
    assert [(line["reason"], line["user"]) for line in agent.refusals()] == [("malformed", "ops")]


def test_discovery_and_first_time_sync_are_not_logged(lab):
    agent, receiver = lab.agent(CONFIG), lab.receiver([USER.line(), logs(USER)])
    for options in ([], ["-e", agent.engine.hex()]):
        assert succeeded(lab.get(USER, agent.address, options, ours=False))
    assert lab.run("snmpinform", USER.flags(), receiver.address, "1", wire.COLD_START,
                   ours=False).returncode == 0
    assert agent.usm_stats()["not-in-time-window"] == 1
    assert agent.refusals() == receiver.refusals() == []


@pytest.mark.parametrize("address,source", [
    ("tcp:127.0.0.1:{port}", "127.0.0.1"), ("udp6:[::1]:{port}", "::1"),
    ("tcp6:[::1]:{port}", "::1")])
def test_sender_on_other_transports(lab, address, source):
    agent = lab.agent(CONFIG, listen=[address])
    lab.get(WRONG, address.format(port=agent.port), ours=False)
    assert [line["src"] for line in agent.refusals()] == [source]


def test_no_name_can_forge_a_line_or_a_field(lab):
    agent = lab.agent(CONFIG)
    before = agent.log
    agent.exchange([agent.message(wire.User(name)) for name in (HOSTILE, "%s%n\0é")])
    assert [line["user"] for line in agent.refusals()] == [
        r"x\x22 src\x3d192.0.2.9\x0a\x1b[2J\x5c", r"%s%n\x00\xc3\xa9"]
    assert agent.log[len(before):].count("\n") == 2


def held_back(agent):
    return sum(map(int, re.findall(r"^usmkit: suppressed reason=wrong-digest count=(\d+)$",
                                   agent.log, re.M)))


def test_noisy_sender_hides_neither_another_sender_nor_another_reason(lab):
    agent = lab.agent(CONFIG)
    for _ in range(10):
        agent.exchange([agent.message(WRONG)] * 50, source="127.0.0.2")
    agent.exchange([agent.message(WRONG)], source="127.0.0.3")
    agent.exchange([agent.message(wire.User("nobody"))], source="127.0.0.2")
    assert [(line["reason"], line["src"]) for line in agent.refusals()] == (
        [("wrong-digest", "127.0.0.2")] * 10
        + [("wrong-digest", "127.0.0.3"), ("unknown-user", "127.0.0.2")])
    agent.wait_for_log("usmkit: suppressed")
    agent.stop()
    assert held_back(agent) == 490


def test_many_senders_are_bounded_too(lab):
    agent = lab.agent(CONFIG)
    for n in range(1, 201):
        agent.exchange([agent.message(WRONG)], source=f"127.0.1.{n}")
    assert len(agent.refusals()) == 64
    agent.stop()
    assert held_back(agent) == 136


def test_fail2ban_filter(lab, need, tmp_path):
    need(installed("fail2ban-regex"), "fail2ban")
    agent = lab.agent(CONFIG, listen=["udp6:[::1]:{port}"])
    agent.exchange([agent.message(WRONG)], source="127.0.0.2")
    agent.exchange([agent.message(wire.User(HOSTILE))], source="127.0.0.3")
    agent.exchange([agent.message(OLD)], source="127.0.0.4")
    lab.get(WRONG, f"udp6:[::1]:{agent.port}", ours=False)
    lines = agent.log.splitlines()
    lines.append("a trap that says " + next(line for line in lines if "127.0.0.2" in line))

    (tmp_path / "filter.d").mkdir()
    (tmp_path / "filter.d/common.conf").symlink_to("/etc/fail2ban/filter.d/common.conf")
    (tmp_path / "filter.d/usmkit.conf").symlink_to(SOURCE / "examples/fail2ban/usmkit.conf")
    for prefix in ("Dec 20 10:00:00 box snmpd[7]: ", "2026-12-20T10:00:00+00:00 box snmptrapd[7]: ",
                   "2026-12-20 10:00:00 "):
        (tmp_path / "log").write_text("".join(f"{prefix}{line}\n" for line in lines))
        found = subprocess.run(["fail2ban-regex", "-c", tmp_path, "-o", "ip", tmp_path / "log",
                                "usmkit"], capture_output=True, text=True, check=True)
        assert found.stdout.split() == ["127.0.0.2", "127.0.0.3", "::1"]


class TestClientHints:
    @pytest.fixture(scope="class")
    def agent(self, shared_lab):
        return shared_lab.agent(access(USER) + access(SIGNER), "stock")

    def compare(self, lab, user, address, *options):
        """The hint, having checked that all else is as under stock."""
        stock, ours = (lab.get(user, address, "-t0.5", "-Lo", *options, ours=ours)
                       for ours in (False, True))
        hint, = re.findall(r"^usmkit: hint: (.*)$", ours.stderr, re.M)
        assert (ours.returncode, ours.stdout) == (stock.returncode, stock.stdout)
        assert ours.returncode == 1
        return hint

    @pytest.mark.parametrize("user,options,hint", [
        (WRONG, [], "check -A and -a"),
        (WRONG, ["-e", "own"], "check -A and -a"),
        (USER.but(name="nobody"), [], "check -u"),
        (SIGNER.but(priv="AES"), [], "check -l"),
        (USER.but(priv_pass="not the right one"), [], "check -X and -x"),
        (USER, ["-e", engine_id(1).hex()], "-e is wrong"),
        (SIGNER, ["-l", "authPriv"], "a passphrase is missing"),
    ])
    def test_failure(self, lab, agent, user, options, hint):
        options = [agent.engine.hex() if option == "own" else option for option in options]
        assert hint in self.compare(lab, user, agent.address, options)

    def test_nobody_there(self, lab):
        with socket.socket(type=socket.SOCK_DGRAM) as silent:
            port = free_port()
            silent.bind(("127.0.0.1", port))
            assert "no answer at all" in self.compare(lab, USER, f"127.0.0.1:{port}")

    def test_nothing_is_printed_when_a_retry_succeeds(self, lab):
        def answer(agent, request):
            return agent.response(request, "at last", WRONG if len(agent.requests) == 1 else USER)

        with FakeAgent(USER, engine_id(1), answer) as agent:
            result = lab.get(USER, agent.address, "-t0.5", "-r5")
        assert (result.returncode, result.stdout, result.stderr) == (0, '"at last"\n', "")
