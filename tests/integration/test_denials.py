"""Messages that USM accepts and access rules then turn away, and informs without their user."""
import re

import pytest

import wire
from lab import access, engine_id

USER = wire.User("ops", "SHA", priv="AES")
LINE = USER.line("usmkitUser")
SENDER = engine_id(1)


def denials(daemon):
    daemon.sync()
    return re.findall(r'^usmkit: denied src=127.0.0.1 user="ops" level=(\w+) hint="([^"]*)"$',
                      daemon.log, re.M)


@pytest.mark.parametrize("rule,sender,cause", [
    ("authUser log other", USER, "no access rule names this user"),
    ("authUser log ops priv", USER.but(priv=None), "asks for authPriv"),
    ("authUser log ops", wire.User("ops"), "asks for authNoPriv"),
    ("authUser log ops priv .1 blue", USER, "in the default context"),
    ("authUser log ops", USER, None),
    ("authUser log ops noauth", wire.User("ops"), None),
    ("disableAuthorization yes", USER, None),
])
def test_a_dropped_trap_and_no_other_is_logged(lab, rule, sender, cause):
    receiver = lab.receiver([LINE, rule])
    assert receiver.takes_trap(sender, SENDER) == (not cause)
    assert [(level, cause in hint) for level, hint in denials(receiver)] == [
        (sender.level, True)] * bool(cause)


def test_rule_added_by_a_reload_ends_the_lines_and_a_flood_is_limited(lab):
    receiver = lab.receiver([LINE, "authUser log other"])
    assert not any([receiver.takes_trap(USER, SENDER) for _ in range(40)])
    logged = len(denials(receiver))
    assert 10 <= logged <= 20
    receiver.reload([LINE, "authUser log ops"])
    assert receiver.takes_trap(USER, SENDER) and len(denials(receiver)) == logged


def test_dropped_inform_is_logged(lab):
    receiver = lab.receiver([LINE, "authUser log other"])
    receiver.exchange([receiver.message(USER, wire.notification("hello", wire.INFORM))])
    assert [level for level, _ in denials(receiver)] == ["authPriv"]


def test_inform_needs_a_line_without_an_engine(lab):
    receiver = lab.receiver([USER.line(engine=SENDER), "authUser log ops"])
    receiver.exchange([receiver.message(USER, wire.notification("hello", wire.INFORM))])
    [refusal] = receiver.refusals()
    assert "without -e" in refusal["hint"] and SENDER.hex() in refusal["hint"]
    assert "state file" not in refusal["hint"]


@pytest.mark.parametrize("context,shown", [("vlan-10", "vlan-10"), ('a"b', r"a\x22b")])
def test_both_ends_name_a_denied_context(lab, context, shown):
    agent = lab.agent([USER.line(), "rouser ops priv .1 other",
                       f"proxy -Cn '{context}' -v2c -c lab 127.0.0.1:9 .1.3.6.1.4.1.8072.99"])
    result = lab.get(USER, agent.address, "-n", context)
    assert f"in the context '{shown}' (check -n)" in result.stderr
    assert [f"the context '{shown}'" in hint for _, hint in denials(agent)] == [True]
    assert "in the default context (check -n)" in lab.get(USER, agent.address).stderr


def test_wrong_digest_without_privacy_leaves_the_level_open(lab):
    agent = lab.agent(access(USER))
    wrong = USER.but(auth_pass="wrong-passphrase")
    assert "needs privacy (check -l)" in lab.get(wrong.but(priv=None), agent.address).stderr
    assert "needs privacy" not in lab.get(wrong, agent.address).stderr
