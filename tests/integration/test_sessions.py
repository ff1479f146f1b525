"""In a long-running poller, each session uses the credentials that it was given."""
import subprocess

import pytest

import stock
import wire
from lab import LOCATION, PROBES, access, engine_id

USER = wire.User("ops", "SHA", priv="AES")
WRONG = USER.but(auth_pass="not-the-right-one")
AUTH_FAILURE = "error -35"


def opening(slot, agent, user):
    return (f"open {slot} {agent.address} {user.name} {user.auth} {user.auth_pass} {user.priv} "
            f"{user.priv_pass}")


def poll(lab, *commands, ours=True):
    result = lab.run(PROBES / "poller", ours=ours, stdin="\n".join(commands) + "\n")
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


@pytest.mark.parametrize("close_first", [False, True])
@pytest.mark.parametrize("first,second", [(USER, WRONG), (WRONG, USER),
                                          (USER.but(auth="SHA-256"), USER)])
def test_second_session_has_its_own_keys(lab, first, second, close_first):
    agent = lab.agent(access(USER), "stock")
    script = [opening(0, agent, first), "get 0", *["close 0"] * close_first,
              opening(1, agent, second), "get 1", *["get 0"] * (not close_first)]
    own = [LOCATION if user == USER else AUTH_FAILURE for user in (first, second, first)]
    if not stock.gives_sessions_their_own_users():
        assert poll(lab, *script, ours=False) == [own[0]] * (3 - close_first)
    assert poll(lab, *script) == own[:3 - close_first]


@pytest.mark.parametrize("other", [USER, USER.but(auth_pass="the-clone's-own")],
                         ids=["same keys", "other keys"])
def test_two_agents_cloned_with_one_engine_id(lab, other):
    veteran = lab.agent(access(USER), "stock", engine=engine_id(1))
    veteran.stop()
    veteran.start()  # its boots are now ahead
    clone = lab.agent(access(other), "stock", engine=engine_id(1))
    script = [opening(0, veteran, USER), opening(1, clone, other), "get 0", "get 1"]
    theirs = poll(lab, *script, ours=False)
    assert theirs[0] == LOCATION and theirs[1].startswith("error")
    assert poll(lab, *script, "get 0", "get 1") == [LOCATION] * 4


def test_threads(lab):
    """Also run against a ThreadSanitizer build, where a race in our state is fatal."""
    users = [USER, wire.User("other", "SHA-512", priv=stock.old_cipher())]
    agents = [lab.agent(access(users[0]) + access(users[1]), "stock") for _ in range(2)]
    script = [opening(n, agents[n % 2], users[n // 2 % 2]) for n in range(8)]
    assert poll(lab, *script, opening(8, agents[0], WRONG), "race 200") == ["1600 answers"]


def test_module_returns_after_the_library_is_restarted(lab):
    agent = lab.agent(access(USER), "stock")
    script = ["restart", opening(0, agent, USER), "get 0", opening(1, agent, WRONG), "get 1"]
    assert poll(lab, *script) == [LOCATION, AUTH_FAILURE]


PERL = r"""
use SNMP;
my ($address, $priv, @passphrases) = @ARGV;
my @sessions = map { SNMP::Session->new(
    DestHost => $address, Version => 3, SecName => "ops", SecLevel => "authPriv", Retries => 0,
    AuthProto => "SHA", AuthPass => $_, PrivProto => "AES", PrivPass => $priv) } @passphrases;
print $_->get(".1.3.6.1.2.1.1.6.0") // "refused", "\n" for @sessions;
"""


def test_perl_binding(lab, need):
    stock.need_the_distributions("Perl's binding")
    need(subprocess.run(["perl", "-MSNMP", "-e1"], capture_output=True).returncode == 0,
         "libsnmp-perl")
    agent = lab.agent(access(USER), "stock")

    def answers(ours):
        return lab.run("perl", "-e", PERL, agent.address, USER.priv_pass, WRONG.auth_pass,
                       USER.auth_pass, ours=ours).stdout.splitlines()

    assert answers(ours=False) == ["refused", "refused"]
    assert answers(ours=True) == ["refused", LOCATION]


@pytest.mark.parametrize("ours", [False, True])
def test_user_attached_to_a_session(lab, ours):
    user = USER.but(priv=None)
    agent = lab.agent(access(user), "stock")
    statuses = [lab.run(PROBES / "attached_user", agent.address, user.name,
                        sender.auth_key(agent.engine).hex(), ours=ours).returncode
                for sender in (user, WRONG)]
    if statuses == [77, 77]:
        pytest.skip("sessUser came with Net-SNMP 5.9.5")
    assert statuses == [0, 1]
