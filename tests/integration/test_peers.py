"""Other SNMPv3 implementations talk to the loaded module. docs/interoperability.md sums it up."""
import concurrent.futures
import dataclasses
import sys

import pytest

import stock
import wire
from lab import LOCATION, SOURCE, access, engine_id, free_port, logs, succeeded

sys.path.append(str(SOURCE / "tests/peers"))
import peers  # noqa: E402
from relay import LossyRelay  # noqa: E402

USERS = peers.Pysnmp.users()
USUAL = peers.pair("SHA", "AES")
SENDER = engine_id(1)
# snmpd otherwise syncs its state file to disk, line by line, after every SET.
NO_STATE = ["noPersistentLoad yes", "noPersistentSave yes"]


@pytest.fixture(scope="module")
def start_peer(need, tmp_path_factory):
    made = {}

    def start(kind):
        if kind not in made:
            candidate = kind(tmp_path_factory.mktemp(kind.name))
            need(candidate.installed(), kind.packages)
            candidate.prepare()
            if kind.name == "net-snmp" and not stock.has_des():
                kind.privs = tuple(priv for priv in kind.privs if priv != "DES")
            made[kind] = candidate
        return made[kind]
    return start


@pytest.fixture(params=peers.ALL, ids=lambda kind: kind.name)
def peer(request, start_peer):
    return start_peer(request.param)


def definitions(users):
    """createUser, as in an existing setup, but for the ciphers that it does not take."""
    return [line for user in users for line in access(user, stock.token_for(user))]


@pytest.fixture(scope="module")
def agent(shared_lab):
    return shared_lab.agent(definitions(USERS), snmp_conf=NO_STATE)


def start_receiver(lab, users, *more):
    lines = [user.line("usmkitUser") for user in users if user.auth]
    lines += [user.line(engine=engine) for user in users if not user.auth
              for engine in (b"", SENDER)]
    return lab.receiver([*lines, *map(logs, users), *more])


def target(daemon, **options):
    return peers.Target(daemon.port, daemon.engine, **options)


def all_say(peer, text):
    return {user.name: text.format(user.name) for user in peer.users()}


def test_get(peer, agent):
    assert peer.run("get", target(agent), peer.users()) == all_say(peer, f"ok {LOCATION}")


def test_set(peer, agent):
    assert peer.run("set", target(agent), peer.users()) == all_say(peer, "ok {}")
    reader = wire.User("open")
    reply = agent.ask(agent.message(reader, wire.pdu(wire.GET, [(wire.SYS_CONTACT, wire.NULL)])))
    assert reply.bindings == [(wire.SYS_CONTACT, peer.users()[-1].name.encode())]


def test_walk(lab, peer, agent):
    rows = lab.run("snmpwalk", "-v2c", "-clab", "-Oq", agent.address, peers.SYSTEM, ours=False)
    count = len(rows.stdout.splitlines())
    assert count > 7
    assert peer.run("walk", target(agent), [USUAL]) == {USUAL.name: f"ok {count}"}


def test_trap(lab, peer):
    receiver = start_receiver(lab, peer.users())
    sender = peers.Target(receiver.port, SENDER)
    assert peer.run("trap", sender, peer.users()) == all_say(peer, "ok sent")
    assert [user for user in peer.users() if receiver.received(f"trap {user.name}") != 1] == []


def test_inform(lab, peer):
    receiver = start_receiver(lab, peer.users())
    # Erlang learns the clock from the Report on its first inform, but waits out the timeout.
    options = {"timeout_ms": 200, "retries": 6} if peer.name == "erlang" else {}
    results = peer.run("inform", target(receiver, **options), peer.users())
    assert results == all_say(peer, "ok acknowledged")
    assert [user for user in peer.users() if not receiver.received(f"inform {user.name}")] == []


def test_refusals_read_as_stocks_do(lab, peer):
    mistaken = [dataclasses.replace(USUAL, auth_pass="another-passphrase"),
                dataclasses.replace(USUAL, name="stranger")]
    agents = [lab.agent(access(USUAL), usm, engine=engine_id(2)) for usm in ("stock", "dlmod")]
    theirs, ours = (peer.run("get", target(agent), mistaken) for agent in agents)
    assert ours == theirs
    assert all(line.startswith("error") and "timeout" not in line.lower() for line in ours.values())
    assert {line["reason"] for line in agents[1].refusals()} == {"wrong-digest", "unknown-user"}


@pytest.mark.parametrize("kind", [peers.Pysnmp, peers.Erlang], ids=lambda kind: kind.name)
def test_our_clients_against_its_agent(lab, start_peer, kind):
    served = peers.Target(free_port(), engine_id(3))
    with start_peer(kind).agent(served, kind.users()):
        for user in kind.users():
            if not stock.knows(user):
                result = lab.get(peers.User(user.name), served.address, "-l", "authPriv",
                                 snmp_conf=user.line("usmkitUser"))
            else:
                result = lab.get(user, served.address)
            assert succeeded(result), user
        lab.run("snmpset", USUAL.flags(), served.address, wire.SYS_CONTACT, "s", "someone")
        walk = lab.run("snmpwalk", USUAL.flags(), "-Oqv", served.address, peers.SYSTEM)
    assert (walk.returncode, walk.stderr) == (0, "")
    assert {'"someone"', f'"{LOCATION}"'} <= set(walk.stdout.splitlines())


# What is new in a second try, of a request and of an inform. None: there is no second try.
RETRANSMISSIONS = {
    "net-snmp": {"set": {"msg_id", "salt"}, "inform": {"msg_id", "salt"}},
    "pysnmp": {"set": {"msg_id", "salt"}, "inform": {"msg_id", "salt"}},
    "perl": {"set": {"msg_id", "salt"}, "inform": {"msg_id", "salt"}},
    "gosnmp": {"set": {"msg_id", "request_id", "salt"}, "inform": {"msg_id", "request_id", "salt"}},
    "erlang": {"set": None, "inform": {"msg_id", "salt"}},
}


def lose_one_answer(peer, operation, daemon):
    with LossyRelay(daemon.port, wire.User(USUAL.name, USUAL.auth, priv=USUAL.priv)) as relay:
        through = peers.Target(relay.port, daemon.engine, timeout_ms=1000, retries=3)
        return relay, peer.run(operation, through, [USUAL])[USUAL.name]


def times_carried_out(operation, daemon):
    if operation == "inform":
        return daemon.received(f"inform {USUAL.name}")
    return daemon.counters("1.3.6.1.2.1.11.17.0")[0]  # snmpInSetRequests


def test_retransmissions_and_the_replay_guard(lab, peer):
    daemons = {}
    for guard in ("no", "yes"):
        setting = f"usmkitReplayGuard {guard}"
        daemons["set", guard] = lab.agent([*access(USUAL), setting], snmp_conf=NO_STATE)
        daemons["inform", guard] = start_receiver(lab, [USUAL], setting)
    with concurrent.futures.ThreadPoolExecutor(len(daemons)) as pool:  # as they mostly wait
        trials = {key: pool.submit(lose_one_answer, peer, key[0], daemon)
                  for key, daemon in daemons.items()}

    for (operation, guard), daemon in daemons.items():
        relay, result = trials[operation, guard].result()
        changes = RETRANSMISSIONS[peer.name][operation]
        assert relay.changes_in_second_try() == changes, (operation, guard)
        assert result.startswith("ok") == bool(changes)
        assert daemon.refusals() == []
        count = times_carried_out(operation, daemon)
        assert count > 1 if changes else count == 1

        # The same bytes again, as from a peer that kept them, are what the guard stops.
        answers = daemon.exchange([relay.unanswered.raw])
        reasons = [line["reason"] for line in daemon.refusals()]
        assert (len(answers), times_carried_out(operation, daemon) - count, reasons) == (
            (0, 0, ["replay"]) if guard == "yes" else (1, 1, []))
