"""usmkitAllow: a user counts only from its networks, and `*` covers every message."""
import re
import socket

import pytest

import wire
from fake_agent import FakeAgent
from lab import PATIENCE, SOURCE, access, engine_id, logs, succeeded, wait_for

USER = wire.User("ops", "SHA", priv="AES")
OTHER = wire.User("other", "SHA")
OPEN = wire.User("open")
NOBODY = USER.but(name="nobody")
USERS = access(USER) + access(OTHER, "usmkitUser") + access(OPEN)
INSIDE, OUTSIDE = "127.0.1.9", "127.0.2.9"
STAR = "usmkitAllow * 127.0.0.1 127.0.1.0/24"
LOCAL_ENGINE = bytes.fromhex("8000000006")  # RFC 5343


def outcome(daemon, user, source):
    return daemon.outcome(daemon.message(user), user, source=source)


def answers_to(daemon, messages, source):
    """What a sender gets that may not even discover. Loopback delivers before sync() returns."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.bind((source, 0))
        for message in messages:
            udp.sendto(message, ("127.0.0.1", daemon.port))
        daemon.sync()
        try:
            return [udp.recv(65536, socket.MSG_DONTWAIT)]
        except BlockingIOError:
            return []


def reasons(daemon):
    return [(refusal["reason"], refusal["src"]) for refusal in daemon.refusals()]


@pytest.mark.parametrize("usm", ["dlmod", "run"])
def test_a_user_counts_only_from_its_networks(lab, usm):
    lines = ["usmkitAllow ops 127.0.1.0/24", "usmkitAllow ops 127.0.3.1", "usmkitAllow open ::1"]
    agent = lab.agent(USERS + lines, usm)
    assert [outcome(agent, USER, source) for source in (INSIDE, "127.0.3.1", OUTSIDE)] == [
        "response", "response", "unknown-user"]
    assert outcome(agent, OTHER, OUTSIDE) == "response"
    assert outcome(agent, OPEN, OUTSIDE) == "unknown-user"
    assert reasons(agent) == [("wrong-source", OUTSIDE)] * 2

    agent.reload(USERS + ["usmkitAllow other 127.0.1.0/24"])
    assert [outcome(agent, user, OUTSIDE) for user in (USER, OTHER)] == ["response", "unknown-user"]
    agent.reload(USERS)
    assert outcome(agent, OTHER, OUTSIDE) == "response"


@pytest.mark.parametrize("kind", ["agent", "receiver"])
def test_from_outside_it_looks_just_like_an_unknown_user(lab, kind):
    daemon = getattr(lab, kind)([USER.line("usmkitUser"), "usmkitAllow ops 127.0.1.0/24"])

    def seen(user):
        """Each Report, less the clock and the count."""
        replies = daemon.exchange([
            wire.encode(sender, engine, wire.pdu(body, request_id=7), daemon.boots, time,
                        msg_id=9, reportable=reportable)
            for sender in (user, user.but(auth_pass="a wrong guess"), user.but(auth="SHA-512"),
                           user.but(priv=None), user.but(auth=None, priv=None))
            for engine in (daemon.engine, engine_id(1))
            for body in (wire.GET, wire.TRAP)
            for time, reportable in ((daemon.time, True), (99999, False))], OUTSIDE)
        return [(m.outcome, m.flags, m.engine, m.request_id) for m in map(wire.Message, replies)]

    assert seen(USER) == seen(NOBODY) != []
    assert "wrong-digest" not in daemon.log
    if kind == "agent":
        moved = []
        for user in (USER, NOBODY):
            before = daemon.usm_stats()
            seen(user)
            moved.append({name: n - before[name] for name, n in daemon.usm_stats().items()})
        assert moved[0] == moved[1] and moved[0]["wrong-digest"] == 0


def test_traps_and_informs(lab):
    receiver = lab.receiver([USER.line("usmkitUser"), logs(USER), "usmkitAllow ops 127.0.1.0/24"])
    for source in (INSIDE, OUTSIDE):
        receiver.exchange([wire.encode(USER, engine_id(1), wire.notification(source)),
                           wire.encode(USER, engine_id(1), wire.notification(source),
                                       reportable=True),
                           receiver.message(USER, wire.notification(source, wire.INFORM))], source)
    assert [receiver.received(source) for source in (INSIDE, OUTSIDE)] == [3, 0]
    assert reasons(receiver) == [("wrong-source", OUTSIDE)] * 3


@pytest.mark.parametrize("kind", ["agent", "receiver"])
def test_the_star_gives_others_silence(lab, kind):
    daemon = getattr(lab, kind)([USER.line(), STAR, f"usmkitAllow ops {OUTSIDE}"])
    ask_id = wire.pdu(wire.GET, [("1.3.6.1.6.3.10.2.1.1.0", wire.NULL)])
    probes = [wire.encode(user, engine, ask_id, context_engine=LOCAL_ENGINE)
              for user in (wire.User(""), wire.User("nobody")) for engine in (b"", daemon.engine)]
    answered = [wire.discovery(), daemon.message(USER), daemon.message(NOBODY), *probes]
    assert all(answers_to(daemon, [message], INSIDE) for message in answered)

    other_models = [probe.replace(b"\x04\x01\x04\x02\x01\x03", b"\x04\x01\x04\x02\x01" + model)
                    for probe in probes for model in (b"\x04", b"\x63")]
    logged = len(reasons(daemon))
    assert answers_to(daemon, answered + other_models, OUTSIDE) == []
    assert reasons(daemon)[logged:] == [("wrong-source", OUTSIDE)] * len(answered)


def test_fail2ban_bans_a_wrong_source_but_no_wrong_engine(lab, tmp_path):
    """test_log.py runs the filter in fail2ban itself; here only its tags are filled in."""
    (tmp_path / "known").write_text(f"{INSIDE} 800000000001")
    receiver = lab.receiver([USER.line("usmkitUser"), "usmkitAllow ops 127.0.1.0/24",
                             f"usmkitKnownEngines {tmp_path}/known"])
    for source in (INSIDE, OUTSIDE):
        receiver.exchange([wire.encode(USER, engine_id(1), wire.notification(""))], source)
    assert reasons(receiver) == [("wrong-engine", INSIDE), ("wrong-source", OUTSIDE)]
    pattern = re.search(r"^failregex = \^%\(\w+\)s(.*)",
                        (SOURCE / "examples/fail2ban/usmkit.conf").read_text(), re.M)[1]
    pattern = re.sub("</?F-USER>", "", pattern).replace("<ADDR>", r"(\S+)")
    assert re.findall(pattern, receiver.log, re.M) == [OUTSIDE]


def test_every_transport(lab, tmp_path_factory):
    path = tmp_path_factory.mktemp("unix") / "socket"
    agent = lab.agent(USERS, listen=["tcp:127.0.0.1:{port}", "udp6:[::1]:{port}",
                                     "tcp6:[::1]:{port}", f"unix:{path}"])

    def admitted(prefixes):
        agent.reload(USERS + [f"usmkitAllow ops {prefixes}"])
        return [address.split(":")[0] for address in agent.listen
                if lab.get(USER, address, ours=False).returncode == 0]

    assert admitted("0.0.0.0/0") == ["udp", "tcp"]
    assert admitted("::ffff:127.0.0.0/104") == ["udp", "tcp"]
    assert admitted("::/0") == ["udp6", "tcp6"]
    assert "add 'usmkitAllow NAME unix'" in agent.refusals()[-1]["hint"]
    assert admitted("unix") == ["unix"]


def test_the_star_holds_on_tcp(lab):
    agent = lab.agent([STAR], listen=["tcp:127.0.0.1:{port}"])
    for source in (INSIDE, OUTSIDE):
        with socket.create_connection(("127.0.0.1", agent.port), PATIENCE, (source, 0)) as tcp:
            tcp.sendall(wire.discovery())
            tcp.shutdown(socket.SHUT_WR)
            assert bool(tcp.recv(65536)) == (source == INSIDE)


def test_answers_to_our_own_requests_pass(lab):
    """Here the peers are at 127.0.0.2, which no list names."""
    receiver = lab.receiver([USER.line(), logs(USER)], "stock", listen=["udp:127.0.0.2:{port}"])
    backend = lab.agent(access(USER), "stock", listen=["udp:127.0.0.2:{port}"])
    flags = " ".join(USER.flags())
    agent = lab.agent(USERS + [STAR, "usmkitAllow ops 127.0.0.1",
                               f"trapsess -Ci {flags} {receiver.listen[1]}",
                               f"proxy {flags} {backend.listen[1]} .1.3.6.1.3.7 .1.3.6.1.2.1.1"])
    receiver.wait_for_log(wire.COLD_START)
    assert succeeded(lab.run("snmpget", USER.flags(), "-Oqv", agent.address, ".1.3.6.1.3.7.6.0"))
    assert reasons(agent) == []


@pytest.mark.parametrize("whom", ["*", "ops"])
@pytest.mark.parametrize("user,kind", [(USER, wire.TRAP), (USER, wire.INFORM),
                                       (USER.but(priv=None), wire.TRAP)], ids=str)
def test_the_id_of_our_request_admits_only_answers(lab, whom, user, kind):
    def answer(peer, request):
        return peer.reply(request, wire.notification("no answer", kind), user)

    with FakeAgent(USER, engine_id(1), answer) as peer:
        agent = lab.agent(USERS)
        agent.sync = lambda: agent.counters(wire.SYS_UPTIME)
        agent.reload([f"usmkitAllow {whom} {INSIDE}",
                      f"trapsess -Ci -r0 {' '.join(USER.flags())} {peer.address}"])
        agent.wait_for_log("usmkit: refused")
    assert set(reasons(agent)) == {("wrong-source", "127.0.0.1")}


def test_the_id_of_our_request_counts_only_on_its_own_socket(lab):
    """Or an outsider who has seen an inform could try passphrases at the agent's port."""
    with FakeAgent(USER, engine_id(1), lambda peer, request: None) as peer:
        agent = lab.agent(USERS + ["usmkitAllow ops 127.0.0.1", "trapsess -Ci -r0 -t60 "
                                   f"{' '.join(USER.flags())} {peer.address}"])
        request = wait_for(lambda: peer.requests, "the inform")[0]
        guess = agent.message(USER.but(auth_pass="a wrong guess"), wire.pdu(wire.RESPONSE),
                              msg_id=request.msg_id)
        agent.exchange([guess], OUTSIDE)
    assert reasons(agent) == [("wrong-source", OUTSIDE)]


@pytest.mark.parametrize("line", ["ops 127.0.0.0/8 localhost", "ops 127.0.0.1/8", "ops"])
def test_a_bad_line_shuts_its_user_out(lab, line):
    agent = lab.agent(USERS + ["usmkitAllow ops 127.0.0.0/8", f"usmkitAllow {line}"])
    assert "Error: usmkitAllow: " in agent.log
    assert [outcome(agent, user, INSIDE) for user in (USER, OTHER)] == ["unknown-user", "response"]
    assert "could not be read" in agent.refusals()[0]["hint"]


@pytest.mark.parametrize("line", ["127.0.0.0/8", "* 127.0.0.0/33"])
def test_a_bad_line_for_anyone_shuts_everyone_out(lab, line):
    agent = lab.agent(USERS)
    agent.sync = lambda: agent.counters(wire.SYS_UPTIME)  # over SNMPv2c, which still works
    agent.reload(USERS + [f"usmkitAllow {line}"])
    assert answers_to(agent, [wire.discovery(), agent.message(OTHER)], "127.0.0.1") == []
    assert reasons(agent) == [("wrong-source", "127.0.0.1")] * 2
