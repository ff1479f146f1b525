"""Users of the persistent file against the lines of the config files: usmkitSavedUsers."""
import re

import pytest

import wire
from lab import DLMOD, engine_id, logs
from open_folder import NOBODY, open_folder, write  # noqa: F401

OLD = wire.User("ops", "SHA", priv="AES")
NEW = OLD.but(auth_pass="a new passphrase")
GONE = OLD.but(name="gone")
IGNORE = "usmkitSavedUsers ignore"
DEVICE = engine_id(1)
TOKENS = pytest.mark.parametrize("token", ["createUser", "usmkitUser"])


def restart(daemon, config, usm=None):
    daemon.stop()
    daemon.usm = usm or daemon.usm
    daemon.configure(config)
    daemon.start()


def outcomes(agent):
    return [agent.outcome_for(user) for user in (OLD, NEW, GONE)]


def warnings(daemon):
    return re.findall(r'saved user "(.*)" \((.*)\) has other keys, and hides the line at (\S+);',
                      daemon.log)


@TOKENS
@pytest.mark.parametrize("dlmod_first", [True, False])
def test_hidden_line_is_reported_with_both_places(lab, token, dlmod_first):
    agent = lab.agent([OLD.line(), GONE.line()], "stock")
    agent.stop()
    saved = agent.place.state / "snmpd.conf"
    number = 1 + ['"ops"' in line for line in saved.read_text().splitlines()].index(True)
    lines = [NEW.line(token), GONE.line(token)]
    restart(agent, [DLMOD, *lines] if dlmod_first else ["#", *lines, DLMOD])
    assert outcomes(agent) == ["response", "wrong-digest", "response"]
    assert warnings(agent) == [("ops", f"{saved}:{number}", f"{agent.place.folder}/snmpd.conf:6")]


@TOKENS
def test_equal_keys_hide_nothing(lab, token):
    users = [OLD.but(name=priv, priv=priv) for priv in ("AES", "AES-256", "AES-192-C")]
    rekeyed = [GONE.line(), "userSetAuthPass gone * another-passphrase"]
    agent = lab.agent([user.line() for user in users] + rekeyed)
    restart(agent, [user.line(token) for user in users] + rekeyed)
    assert "saved user" not in agent.log
    restart(agent, [user.but(priv_pass="another passphrase").line(token) for user in users])
    assert len(warnings(agent)) == len(users)


def test_user_that_is_only_remembered_hides_too(lab):
    receiver = lab.receiver([OLD.line(engine=engine_id(n)) for n in range(25)])
    receiver.reload([NEW.line("usmkitUser")])
    assert [saved for _, saved, _ in warnings(receiver)] == ["this daemon's memory"] * 20
    assert "5 more saved users hide lines" in receiver.log


@TOKENS
@pytest.mark.parametrize("loading", ["dlmod first", "dlmod last", "run", "reload"])
def test_ignore_makes_the_files_the_whole_truth(lab, token, loading):
    agent = lab.agent([OLD.line(), GONE.line()], "stock")
    lines = [NEW.line(token), IGNORE]
    start = [DLMOD] * (loading == "dlmod first")
    end = [DLMOD] * (loading in ("dlmod last", "reload"))
    if loading == "reload":
        agent.reload(lines + end)
    else:
        restart(agent, start + lines + end, "run" if loading == "run" else "stock")
    for _ in range(2):
        assert outcomes(agent) == ["wrong-digest", "response", "unknown-user"]
        agent.reload()
    agent.reload(start + [IGNORE] + end)
    assert outcomes(agent) == ["unknown-user"] * 3
    assert not warnings(agent)

    restart(agent, [], "stock")
    assert agent.outcome_for(GONE) == "response"
    has_saved_line = token == "createUser" and loading != "reload"  # snmpd saves as it starts
    assert agent.outcome_for(NEW if has_saved_line else OLD) == "response"


def test_ignore_in_snmptrapd_and_back_to_use(lab):
    grants = [logs(OLD), logs(GONE)]
    receiver = lab.receiver([user.line(engine=DEVICE) for user in (OLD, GONE)] + grants)

    def taken():
        """Twenty traps are enough to go from walking the host's list to the index."""
        return {tuple(receiver.takes_trap(user, DEVICE) for user in (OLD, NEW, GONE))
                for _ in range(7)}
    restart(receiver, [NEW.line(engine=DEVICE), IGNORE] + grants)
    assert taken() == {(False, True, False)}
    receiver.reload([NEW.but(auth_pass="short").line(engine=DEVICE), IGNORE] + grants)
    assert taken() == {(False, False, False)}
    receiver.reload(grants)
    assert taken() == {(True, False, True)}


def test_ignore_keeps_the_users_of_options_and_unreadable_files(lab, folder):
    old = lab.receiver([OLD.line(engine=DEVICE)], "stock")
    old.stop()
    write(folder / "state/snmptrapd.conf", [(old.place.state / "snmptrapd.conf").read_text()])
    write(folder / "closed.conf", [NEW.line(engine=DEVICE)], 0o600)
    write(folder / "snmptrapd.conf", [IGNORE, "includeFile closed.conf", logs(OLD), logs(GONE)])
    option = "--" + GONE.line(engine=DEVICE).replace(" ", "=", 1)
    receiver = lab.receiver([], args=[*NOBODY, option],
                            env={"SNMPCONFPATH": f"{folder}:{folder}/state",
                                 "SNMP_PERSISTENT_DIR": f"{folder}/state"})
    for _ in range(3):
        assert [u for u in (OLD, NEW, GONE) if receiver.takes_trap(u, DEVICE)] == [NEW, GONE]
        receiver.reload()


def test_snmpusm_under_ignore(lab):
    """A new user is saved but refused. A deleted one is back once the files are read again."""
    agent = lab.agent([OLD.line(), "rwuser ops", IGNORE])
    for args in (["create", "gone", "ops"], ["delete", "ops"]):
        result = lab.run("snmpusm", OLD.flags(), "-t5", agent.address, args, ours=False)
        assert result.returncode == 0, result.stderr
    assert outcomes(agent) == ["unknown-user"] * 3
    agent.reload()
    assert outcomes(agent) == ["response", "wrong-digest", "unknown-user"]
    restart(agent, [])
    assert outcomes(agent) == ["response", "wrong-digest", "response"]


@pytest.mark.parametrize("steps", [["delete ops", "create ops admin"], ["cloneFrom ops admin"]],
                         ids=["create", "cloneFrom"])
@pytest.mark.parametrize("place", ["readable", "unreadable"])
def test_snmpusm_gives_a_line_no_other_keys_under_ignore(lab, folder, steps, place):
    admin = wire.User("admin", "SHA", priv="AES").but(auth_pass="the administrator's")
    cloned = admin.but(name="ops")
    line = write(folder / "ops.conf", [OLD.line()], 0o644 if place == "readable" else 0o600)
    write(folder / "snmpd.conf", [f"exactEngineID 0x{DEVICE.hex()}", IGNORE, admin.line(),
                                  "rwuser admin", f"includeFile {line}"])
    agent = lab.agent([], "run", engine=DEVICE, args=NOBODY,
                      env={"SNMPCONFPATH": str(folder), "SNMP_PERSISTENT_DIR": f"{folder}/state"})

    def snmpusm(*args):
        result = lab.run("snmpusm", admin.flags(), "-t5", agent.address, *args, ours=False)
        assert result.returncode == 0, result.stderr
    for step in steps:
        snmpusm(*step.split())
    assert agent.outcome_for(cloned) == "unknown-user"
    snmpusm("-Ca", "passwd", admin.auth_pass, NEW.auth_pass, "ops")
    assert agent.outcome_for(NEW) == "unknown-user"
    agent.reload()
    assert agent.outcome_for(NEW) != "response"
    assert (agent.outcome_for(OLD) == "response") == (place == "readable")


def test_inactive_user_and_a_former_engine_id(lab):
    """Only under its own ID does an agent's saved user hide a line for every engine."""
    agent = lab.agent([OLD.line(), GONE.line(engine=engine_id(2)), "createUser plain"], "stock")
    agent.stop()
    saved = agent.place.state / "snmpd.conf"
    saved.write_text(saved.read_text().replace("usmUser 1 ", "usmUser 2 ", 3))
    agent.args = ["--usmkitUser=plain SHA passphrase"]
    restart(agent, [OLD.line("usmkitUser"), GONE.line("usmkitUser")], "dlmod")
    assert re.findall(r'saved user "(\w+)" \S+ is not active, and hides the line at (the|/)',
                      agent.log) == [("ops", "/"), ("plain", "the")]
    assert outcomes(agent) == ["unknown-user", "unknown-user", "response"]


def test_ignore_in_a_persistent_file_of_another_name(lab, tmp_path):
    other = write(tmp_path / "other", [GONE.line()])
    agent = lab.agent([OLD.line(), f"userSetAuthPass ops * {NEW.auth_pass}", IGNORE, DLMOD,
                       f"userSetPrivLocalKey ops * 0x{OLD.priv_key(DEVICE).hex()} #",
                       f"includeFile {other}"], "stock", engine=DEVICE,
                      env={"SNMP_PERSISTENT_FILE": str(other)})
    assert agent.outcome_for(NEW) == "response" and agent.outcome_for(GONE) == "unknown-user"


def test_keys_are_compared_in_any_form(lab):
    short = OLD.but(name="short", priv=None)
    users = [OLD, short, short.but(name="other"), short.but(name="more")]
    agent = lab.agent([user.line() for user in users], engine=DEVICE)
    restart(agent, [
        f"usmkitUser ops SHA -l {OLD.auth_key(DEVICE).hex()} AES -l {OLD.priv_key(DEVICE).hex()}",
        short.line("usmkitUser"), short.but(name="other", auth="MD5").line("usmkitUser"),
        OLD.but(name="more").line("usmkitUser")])
    assert [name for name, _, _ in warnings(agent)] == ["more", "other"]


def test_hint_names_the_saved_user_only_while_it_has_those_keys(lab):
    agent = lab.agent([OLD.line(), GONE.line()])
    restart(agent, [NEW.line(), GONE.line(), "rwuser gone"])

    def blames_saved_user(user):
        assert agent.outcome_for(user) == "wrong-digest"
        return f"{agent.place.state}/snmpd.conf:" in agent.refusals()[-1]["hint"]
    assert blames_saved_user(NEW) and not blames_saved_user(NEW.but(name="gone"))
    lab.run("snmpusm", GONE.flags(), "-t5", agent.address, "-Ca", "passwd", OLD.auth_pass,
            "a third passphrase", "ops", ours=False)
    assert not blames_saved_user(NEW)


def test_usm_user_line_in_a_config_file_is_not_saved_state(lab):
    agent = lab.agent([OLD.line(), GONE.line()], "stock", snmp_conf="defVersion 3")
    agent.stop()
    lines = (agent.place.state / "snmpd.conf").read_text().splitlines()
    restart(agent, [next(line for line in lines if '"ops"' in line), "createUser", IGNORE, DLMOD])
    assert outcomes(agent) == ["response", "wrong-digest", "unknown-user"]
