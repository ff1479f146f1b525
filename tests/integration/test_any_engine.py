"""usmkitUser: one line for a whole fleet."""
import pytest

import wire
from lab import DLMOD, access, engine_id, logs, succeeded

USER = wire.User("fleet", "SHA", priv="AES")
LINE = USER.line("usmkitUser")
DEVICE = engine_id(1)


def test_stock_needs_a_line_for_each_engine(lab):
    receiver = lab.receiver([USER.line(), USER.line(engine=DEVICE), logs(USER)], "stock")
    assert receiver.takes_trap(USER, DEVICE)
    assert not receiver.takes_trap(USER, engine_id(2))
    assert not receiver.takes_trap(USER, engine_id(2).replace(b"\2", b"\3"), reportable=True)


def test_one_line_takes_every_engine_and_protocol(lab):
    users = [wire.User(f"{auth}+{priv}", auth, priv=priv)
             for auth in wire.AUTH for priv in [None, *wire.PRIV]]
    receiver = lab.receiver([line for u in users for line in (u.line("usmkitUser"), logs(u))])
    engines = [engine_id(1), engine_id(2), bytes(range(1, 6)), bytes(range(32)), engine_id(1)]
    assert all(receiver.takes_trap(user, engine) for user in users for engine in engines)
    assert receiver.refusals() == []


def test_stock_senders_reach_it(lab):
    receiver = lab.receiver([LINE, logs(USER)])
    for tool in ("snmptrap", "snmpinform"):
        result = lab.run(tool, USER.flags(), receiver.address, "1", wire.COLD_START,
                         wire.SYS_LOCATION, "s", tool, ours=False)
        assert result.returncode == 0 and receiver.received(tool) == 1


def test_keys_and_engine_option(lab):
    master = [wire.master_key("SHA", p).hex() for p in (USER.auth_pass, USER.priv_pass)]
    pinned, local = USER.but(name="pinned"), USER.but(name="local")
    receiver = lab.receiver([
        f"usmkitUser fleet SHA -m 0x{master[0]} AES -m {master[1]}",
        pinned.line("usmkitUser", DEVICE),
        f"usmkitUser -e {DEVICE.hex()} local SHA -l {USER.auth_key(DEVICE).hex()} "
        f"AES -l {USER.priv_key(DEVICE).hex()}", *map(logs, (USER, pinned, local))])
    assert receiver.takes_trap(USER, engine_id(2))
    for user in (pinned, local):
        assert receiver.takes_trap(user, DEVICE)
        assert not receiver.takes_trap(user, engine_id(2))


def test_eight_lines_share_a_name_and_each_gets_its_own_reply(lab):
    users = [USER.but(priv_pass=f"priv-number-{n}") for n in range(4)] + [
        USER.but(auth_pass="second site"), USER.but(auth="SHA-256"), USER.but(priv="DES"),
        USER.but(priv="AES-256-C"), USER.but(auth_pass="one too many")]
    lines = [user.line("usmkitUser") for user in users]
    agent, receiver = lab.agent(lines + ["rouser fleet"]), lab.receiver(lines + [logs(USER)])
    for user in users[:8] * 2:
        assert agent.outcome_for(user) == "response"
        assert receiver.takes_trap(user, DEVICE)
        inform = receiver.message(user, wire.notification("inform", wire.INFORM))
        assert receiver.outcome(inform, user) == "response"
    assert agent.outcome_for(users[8]) == "wrong-digest"
    assert "snmptrapd.conf: line 11: Error: usmkitUser: at most 8 lines" in receiver.log


def test_access_rules_still_decide(lab):
    receiver = lab.receiver([LINE, USER.but(name="other").line("usmkitUser"), logs(USER)])
    assert receiver.takes_trap(USER, DEVICE)
    assert not receiver.takes_trap(USER.but(name="other"), DEVICE)
    assert not receiver.takes_trap(USER.but(priv=None), DEVICE)
    assert not receiver.takes_trap(wire.User("fleet"), DEVICE)
    agent = lab.agent(LINE)
    assert agent.ask(agent.message(USER), USER).error == 16  # authorizationError


def test_host_user_with_that_engine_wins(lab):
    special = USER.but(auth_pass="only this device")
    receiver = lab.receiver([LINE, special.line(engine=DEVICE), logs(USER)])
    assert receiver.takes_trap(special, DEVICE) and receiver.takes_trap(USER, engine_id(2))
    assert not receiver.takes_trap(USER, DEVICE)
    agent = lab.agent([LINE] + access(special))
    assert [agent.outcome_for(user) for user in (special, USER)] == ["response", "wrong-digest"]


def test_removing_the_line_revokes_it_and_nothing_is_saved(lab):
    successor = USER.but(auth_pass="after the rotation")
    both = [LINE, successor.line("usmkitUser")]
    receiver, agent = lab.receiver(both + [logs(USER)]), lab.agent(both + ["rouser fleet"])
    assert receiver.takes_trap(USER, DEVICE) and agent.outcome_for(USER) == "response"
    receiver.reload([both[1], logs(USER)])
    agent.reload([both[1], "rouser fleet"])
    assert not receiver.takes_trap(USER, DEVICE) and receiver.takes_trap(successor, DEVICE)
    assert [agent.outcome_for(user) for user in (USER, successor)] == ["wrong-digest", "response"]
    for daemon in (receiver, agent):
        daemon.stop()
        assert "usmUser" not in (daemon.place.state / f"{daemon.program}.conf").read_text()


def test_line_counts_wherever_it_stands(lab, tmp_path):
    users = [USER.but(name=name) for name in ("above", "included", "named", "option")]
    (tmp_path / "in.conf").write_text(users[1].line("usmkitUser"))
    (tmp_path / "named.conf").write_text(users[2].line("usmkitUser"))
    agent = lab.agent([users[0].line("usmkitUser"), f"includeFile {tmp_path}/in.conf", DLMOD]
                      + [f"rouser {user.name}" for user in users], "stock",
                      args=["-c", f"{tmp_path}/named.conf",
                            "--" + users[3].line("usmkitUser").replace(" ", "=", 1)])
    for _ in range(2):
        assert [agent.outcome_for(user) for user in users] == ["response"] * 4
        agent.reload()


def test_client_gives_only_name_and_level(lab):
    agent = lab.agent(access(USER), "stock")
    conf = [LINE, "defPassphrase meant-for-other-users"]
    assert succeeded(lab.get(wire.User("fleet"), agent.address, "-l", "authPriv", snmp_conf=conf))
    explicit = lab.get(USER.but(auth_pass="given and wrong"), agent.address, snmp_conf=conf)
    assert "Authentication failure" in explicit.stderr


def test_trapsess_uses_the_line(lab):
    receiver = lab.receiver([LINE, logs(USER)])
    lab.agent([LINE, f"trapsess -v3 -u fleet -l authPriv {receiver.address}"])
    receiver.wait_for_log(wire.COLD_START)


@pytest.mark.parametrize("token", ["usmkitUser", "createUser"])
@pytest.mark.parametrize("reportable", [True, False])
@pytest.mark.parametrize("user", [USER, USER.but(priv=None), wire.User("fleet")],
                         ids=lambda user: user.level)
def test_request_made_for_another_engine_is_refused(lab, token, user, reportable):
    line = USER.line(token, DEVICE if token == "createUser" else None)
    agent = lab.agent([line, "rwuser fleet noauth"])
    receiver = lab.receiver([line, "authUser log fleet noauth"])
    assert receiver.takes_trap(user, DEVICE, agent.boots, agent.time)  # so the engine is known

    def made_for_device(body):
        return wire.encode(user, DEVICE, body, agent.boots, agent.time, reportable=reportable)

    expected = "silence" if user.priv and not reportable else "unknown-engine"
    change = wire.pdu(wire.SET, [(wire.SYS_CONTACT, wire.octets("replayed"))])
    for body in (wire.pdu(), change):
        for daemon in (agent, receiver):
            assert daemon.outcome(made_for_device(body), user) == expected
    inform = made_for_device(wire.notification("inform", wire.INFORM))
    is_that_engines = token == "createUser"
    assert agent.outcome(inform, user) == expected
    assert receiver.outcome(inform, user) == ("response" if is_that_engines else expected)
    assert receiver.received("inform") == is_that_engines
    contact = lab.run("snmpget", "-v2c", "-clab", "-Oqv", agent.address, wire.SYS_CONTACT)
    assert contact.returncode == 0 and "replayed" not in contact.stdout


@pytest.mark.parametrize("user", [USER, USER.but(priv=None)], ids=lambda user: user.level)
def test_trap_with_the_reportable_flag_is_accepted(lab, user):
    receiver = lab.receiver([LINE, logs(user)])
    trap = wire.encode(user, DEVICE, wire.notification("flagged"), reportable=True)
    assert receiver.outcome(trap) == "silence" and receiver.received("flagged") == 1
