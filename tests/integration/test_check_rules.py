"""`usmkit check` on access rules, sessions, hosts' files and the engine, beside real daemons."""
import socket

import pytest

from checking import (GRANT, OPS, check, configure, empty_place, findings,  # noqa: F401
                      only, run, states)
from lab import LOCATION, engine_id
from open_folder import write

USER = OPS.line("usmkitUser")
KEYS = "-u t -l authPriv -a SHA -A hunter2-auth -x AES -X hunter2-priv"


def errors(place, *args):
    return [message for _, _, message in findings(check(place, *args), "error")]


AGENT_RULES = {
    "rouser ops priv .1.3.6.1.2.1.1": None,
    "rouser -s usm ops authPriv -V system": None,
    "authUser read ops": None,
    "rouser ops priv all": "write a view as -V VIEW",
    "rouser ops secure": "noauth, auth or priv",
    "rouser ops priv -V sistem": "no line defines the view",
    "rouser opz": 'no line defines a user "opz"',
    "rouser -s usm": "a word is missing",
    "authUser reed ops": "its types must be among",
    "authUser log ops": "snmpd heeds only the types read",
    "group g usn ops": "bad security model",
}
RECEIVER_RULES = {
    "authUser log,execute ops priv": None,
    "disableAuthorization yes": None,
    "authUser logs ops": "its types must be among",
    "authUser log": "a word is missing",
    "authUser log, execute ops": "noauth, auth or priv",
    "authUser log Ops": 'no line defines a user "Ops"',
    "authUser read ops": "snmptrapd heeds only the types log",
    "rouser ops": "no effect in snmptrapd.conf",
}


def agrees(found, says):
    return found == [] if says is None else len(found) == 1 and says in found[0]


@pytest.mark.parametrize("rule,says", AGENT_RULES.items())
def test_rule_passes_just_if_snmpd_lets_the_user_in(lab, rule, says):
    agent = lab.agent([USER, "view system included .1.3.6.1.2.1.1", rule])
    assert agrees(errors(agent.place), says)
    assert (LOCATION in lab.get(OPS, agent.address, ours=False).stdout) == (says is None)


@pytest.mark.parametrize("rule,says", RECEIVER_RULES.items())
def test_rule_passes_just_if_snmptrapd_logs_the_trap(lab, rule, says):
    receiver = lab.receiver([USER, rule])
    assert agrees(errors(receiver.place, "snmptrapd"), says)
    assert receiver.takes_trap(OPS, engine_id(1)) == (says is None)


@pytest.mark.parametrize("lines", [["rouser authPrivUser authpriv"], ["rouser -s tsm admin"],
                                   ["iquerySecName internal", "rouser internal"]])
def test_rules_that_need_no_user(place, lines):
    configure(place, lines)
    assert errors(place) == []


def test_usm_group_of_a_community_is_only_a_warning(place):
    """Net-SNMP's old sample file puts each community's name into a group under all three models."""
    configure(place, ["com2sec readonly default public",
                      *(f"group ro {model} readonly" for model in ("usm", "v1", "v2c"))])
    assert only(check(place)).startswith('warning: no line defines a user "readonly"')


@pytest.mark.parametrize("line,fails", [("GROUP=snmp", False), ("PROXY=http://cache", False),
                                        ("engineID=abc", True)])
def test_stray_shell_variable(place, line, fails):
    configure(place, [line])
    assert bool(errors(place)) == fails


@pytest.mark.parametrize("length", [27, 28, 70])
def test_engine_id_that_is_too_long_for_managers(place, length):
    configure(place, [USER, GRANT, "engineID " + "x" * length])
    assert agrees(errors(place), None if length == 27 else "at most 27 characters")


def test_saved_rule_passes_only_if_a_config_file_has_it_too(place):
    configure(place, [USER, GRANT])
    write(place.state / "snmpd.conf", [GRANT, "rwuser ops", GRANT + " noauth"])
    assert [found[:2] for found in findings(check(place))] == [(2, "error"), (3, "error")]


@pytest.mark.parametrize("line", [GRANT, "usmkitForbid MD5"])
def test_line_that_the_daemon_would_delete(lab, line):
    agent = lab.agent([USER])
    agent.stop()
    saved = write(agent.place.state / "snmpd.conf", [line])
    assert agrees(errors(agent.place), "move it to a config file")
    agent.start()
    agent.stop()
    assert line not in saved.read_text()


def sends_a_trap(lab, options, *lines):
    """Starts snmpd, which sends coldStart. Returns whether that came, and the errors."""
    with socket.socket(type=socket.SOCK_DGRAM) as sink:
        sink.bind(("127.0.0.1", 0))
        agent = lab.agent([*lines, f"trapsess {options} 127.0.0.1:{sink.getsockname()[1]}"])
        sink.setblocking(False)
        try:
            came = bool(sink.recv(65536))
        except BlockingIOError:
            came = False
    return came, errors(agent.place)


@pytest.mark.parametrize("options,lines,says", [
    (f"-v3 {KEYS}", [], None),
    ("-v 3 -uops -lauthPriv", [USER], None),
    ("-v 2c -c public", ["usmkitForbid MD5"], None),
    (KEYS.replace("authPriv", "authNoPriv"), ["usmkitForbid AES"], None),
    (KEYS.replace("hunter2-auth", "hunter2"), [], "-A: a passphrase needs at least 8"),
    (KEYS.replace("hunter2-priv", "hunter2"), [], "-X: a passphrase needs at least 8"),
    (KEYS.replace("SHA", "SHA-9"), [], "no authentication protocol of that name"),
    (KEYS, ["usmkitForbid AES"], "usmkitForbid names AES"),
    (KEYS.replace("-a SHA ", ""), ["usmkitForbid MD5"], "usmkitForbid names MD5"),
    (KEYS.replace("-x AES ", ""), ["usmkitForbid DES"], "usmkitForbid names DES"),
    ("-v3 -u t -l authPriv", [], "lacks the keys"),
    (f"-u t -l authPriv -a SHA -3m {'ab' * 20} -x AES -3M {'cd' * 20}", [], None),
    (f"-u t -l authPriv -a SHA -3k {'ab' * 20} -x AES -3K {'cd' * 16}", [], None),
    (f"-u t -l authNoPriv -a SHA -3m {'ab' * 20} -x AES -3M cd", [], None),
    (f"-u t -l authNoPriv -a SHA -3m {'ab' * 16}", [], "master key is too short"),
    (f"-u t -l authNoPriv -a SHA-256 -3k {'ab' * 20}", [], "wrong length"),
    (f"-u t -l authPriv -a SHA -A hunter2-auth -x AES -3K {'cd' * 8}", [], "short for the priv"),
])
def test_trapsess_passes_just_if_a_trap_goes_out(lab, options, lines, says):
    came, found = sends_a_trap(lab, options, *lines)
    assert agrees(found, says) and came == (says is None)


@pytest.mark.parametrize("line,says", [
    (f"proxy -Cn vlan {KEYS} sink .1.3", None),
    (f"proxy {KEYS.replace('-auth', '')} sink .1.3", "proxy -A: a passphrase needs"),
    (f"proxy {KEYS.replace('SHA', 'MD5')} sink .1.3", "usmkitForbid names MD5"),
    (f"proxy {KEYS} sink", "an address and an OID"),
    (f"trapsess -Ci {KEYS.replace('SHA', 'MD5')} sink", "usmkitForbid names MD5"),
    ("trapsess -v3 -l authPriv -T their_hostname=sink dtlsudp:sink:10162", None),
    ("proxy -v3 -u t -l authPriv TLSTCP:sink .1.3", None),
    (f"informsess {KEYS} sink", "write trapsess -Ci")])
def test_other_sessions(place, line, says):
    configure(place, ["usmkitForbid MD5", line])
    assert agrees(errors(place), says)


def host_file(place, name, lines):
    return write(place.folder / f"hosts/{name}.conf", lines, 0o600)


def test_lines_of_a_host_hold_for_it_alone(place):
    old = OPS.but(name="old", auth="SHA-224").line("usmkitUser")
    configure(place, [old], "snmp")
    strict = host_file(place, "sw1", ["usmkitForbid SHA-224", old, "usmkitClock relaxed old"])
    host_file(place, "sw2.local", [old, "usmkitOverride old"])
    report = check(place, "snmp")
    assert [state for _, _, state in states(report)] == ["in-force", "locked-out", "in-force"]
    assert [file["host"] for file in report["files"]] == [None, "sw1", "sw2"]
    assert [row["file"] for row in report["policy"] if row["file"]] == []
    assert [row["value"] for row in report["host_policy"]] == ["relaxed old", "SHA-224", "old"]
    assert f"For sw1:  usmkitForbid        SHA-224 ({strict}:1)" in run(place, "snmp").stdout


@pytest.mark.parametrize("line", ["usmkitAllow * 192.0.2.0/24", "usmkitCrypto openssl",
                                  "usmkitHints no", "usmkitMaxEngines 5", "usmkitNotify no",
                                  "usmkitOwnClock wall", "usmkitReplayGuard yes",
                                  "usmkitSavedUsers ignore"])
def test_line_that_cannot_hold_for_one_host(place, line):
    write(place.folder / "more", [line])
    host_file(place, "sw1", [f"includeFile {place.folder}/more"])
    assert "error: " + line.split()[0] + " cannot hold for one host" in only(check(place, "snmp"))


def test_mistakes_in_the_files_of_hosts(place, tmp_path):
    host_file(place, "sw1", [USER])
    for name, line, says in [("sw2", "usmkitOverride ops", "has no usmkitUser line"),
                             ("sw2", f"usmkitKnownEngines {tmp_path}/none strict", "there is no"),
                             ("sw_2", "usmkitForbid MD5", "never reads this file")]:
        path = host_file(place, name, [line])
        assert says in only(check(place, "snmp"))
        candidate = path.rename(tmp_path / "new")
        assert says in only(check(place, "snmp", "-c", candidate, "--as", path))
    configure(place, ["dontLoadHostConfig yes"], "snmp")
    assert "never reads this file" in only(check(place, "snmp"))


def test_secret_beside_the_file_of_a_host_is_not_found(lab):
    agent = lab.agent([USER, GRANT])
    place = agent.place
    host_file(place, "localhost", ["usmkitUser ops SHA -f auth AES hunter2-priv"])
    write(place.folder / "hosts/auth", [OPS.auth_pass], 0o600)
    advice, error = findings(check(place, "snmp"))
    assert "write the whole path" in advice[2] and "-f auth: No such file" in error[2]
    said = lab.run("snmpget", "-u", "ops", "-l", "authPriv", f"--defaultPort={agent.port}",
                   "localhost", "1.3", env={"SNMPCONFPATH": str(place.folder)}).stderr
    assert "-f auth: No such file" in said


def test_snmpd_heeds_the_files_of_the_hosts_that_it_sends_to(place):
    host_file(place, "sw1", ["usmkitForbid SHA"])
    host_file(place, "sw2", [USER])
    host_file(place, "unused", ["usmkitForbd SHA"])
    configure(place, [f"proxy {KEYS} sw1 .1.3", f"proxy {KEYS} sw2 .1.4",
                      "proxy -u ops -l authPriv sw2 .1.5", "proxy -u ops -l authPriv sw3 .1.6"])
    assert [found[:2] for found in findings(check(place))] == [(1, "error"), (4, "error")]


@pytest.mark.parametrize("lines,says,cure", [
    ([], "the engine ID and snmpEngineBoots", ["'usmkitOwnClock wall'", "'engineID TEXT'"]),
    (["engineID abc"], "snmpEngineBoots", ["'usmkitOwnClock wall'"]),
    (["usmkitOwnClock wall"], "the engine ID", ["'engineID TEXT'"]),
    (["usmkitOwnClock wall", "engineID abc"], None, [])])
def test_identity_that_a_restart_would_lose(place, lines, says, cure):
    main = configure(place, [USER, GRANT, *lines])
    assert findings(check(place)) == []
    report = check(place, "snmpd", "-C", "-c", main)
    if not says:
        assert findings(report) == []
        return
    assert only(report).startswith(f"warning: {says} will not outlive a restart, as -C keeps")
    assert [line for line in ("'usmkitOwnClock wall'", "'engineID TEXT'")
            if line in only(report)] == cure


@pytest.mark.parametrize("way", ["as usual", "noPersistentLoad", "noPersistentSave", "search path",
                                 "-C", "-C with the file"])
def test_warning_comes_just_if_boots_stand_still(lab, way):
    agent = lab.agent([USER, GRANT], snmp_conf=[f"{way} yes"] * way.startswith("no"))
    agent.stop()
    folders = [agent.place.folder] + [agent.place.state] * ("with" in way)
    files = ",".join(f"{folder}/snmpd.conf" for folder in folders)
    options = ["-C", "--also", files] * way.startswith("-C")
    agent.args = ["-c" if word == "--also" else word for word in options]
    if way == "search path":
        agent.place.env["SNMPCONFPATH"] = str(agent.place.folder)
    warns = "will not outlive" in str(findings(check(agent.place, "snmpd", *options)))
    agent.start()
    assert warns == (agent.boots == 1)
