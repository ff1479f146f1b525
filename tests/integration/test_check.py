"""`usmkit check`, and that the real daemons do as it says."""
import json
import os
import random
import subprocess

import pytest

import wire
from checking import (GRANT, NEW, OPS, check, configure, empty_place, findings,  # noqa: F401
                      only, run, states)
from lab import USMKIT, asking_for, engine_id
from open_folder import open_folder, write  # noqa: F401


def test_users_and_policy_with_their_places(place):
    more = write(place.folder / "d/more.conf", [OPS.but(name="fleet").line("usmkitUser"),
                                                "usmkitForbid MD5, DES # weak"], 0o600)
    main = configure(place, [OPS.line(), GRANT, f"includeDir {more.parent}", "engineID abc",
                             "group g usm fleet", "usmkitAllow ops 192.0.2.0/24", "madeUp token"])
    before = sorted(place.folder.rglob("*"))
    report = check(place)
    assert report["findings"] == [] and report["engine_id"] == "80001f8804616263"
    assert [list(user.values()) for user in report["users"]] == [
        ["ops", "own", "SHA", "AES", "in-force", "createUser", str(main), 1],
        ["fleet", "any", "SHA", "AES", "in-force", "usmkitUser", str(more), 1]]
    policy = {row["token"]: (row["value"], row["file"], row["line"]) for row in report["policy"]}
    assert policy["usmkitForbid"] == ("MD5, DES", str(more), 2)
    assert policy["usmkitAllow"] == ("ops 192.0.2.0/24", str(main), 6)
    assert policy["usmkitSavedUsers"] == ("use", None, None)
    assert f"MD5, DES ({more}:2)" in run(place, "snmpd").stdout
    assert sorted(place.folder.rglob("*")) == before


ERRORS = {
    "usmkitForbd MD5": "did you mean usmkitForbid?",
    "umskitUser x SHA hunter2-hunter2": "did you mean usmkitUser?",
    "usmkitKnownHosts /x": "did you mean usmkitKnownEngines?",
    "usmkitForbid=MD5": "stray character in it; did you mean usmkitForbid?",
    "usmkitUser\u00a0x\u00a0SHA\u00a0hunter2-hunter2": "no-break or invisible space in it; did",
    "\u00a0usmkitForbid MD5": "did you mean usmkitForbid?",
    "usmkitReplayGuard yes\u00a0": "no-break",
    "creatUser x SHA hunter2-hunter2": "did you mean createUser?",
    "createUser x\u00a0SHA\u00a0hunter2-hunter2": "the name has a no-break",
    'createUser "x SHA hunter2-hunter2': "a quote is not closed",
    "\ufeffcreateUser x": "byte-order mark",
    "createUser x noAuthNoPriv": "crashes Net-SNMP",
    "createUser x SHA hunter2": "at least 8 characters",
    "createUser x SHA \u201chunter2-a hunter2-b\u201d": "typographic quotes",
    "createUser x SHA hunter2-hunter2 3DES": "a usmkitUser line has it",
    "createUser " + "x" * 33: "1 to 32 characters",
    "usmUser 1 3": "cut short",
    "userSetAuthPass x 0x8001020304 hunter2-hunter2": "not a valid user",
    "usmkitUser x SHA -env UNSET": "-env UNSET: it is not set",
    "usmkitForbid": "names nothing",
    "usmkitAllow ops 192.0.2.300": "usmkitAllow: ",
    "[snmp] createUser x": "no effect in snmp.conf",
    "[agentx] usmkitForbid MD5": "no effect in agentx.conf",
    "[snmptrapd] usmkitForbid MD5": "no such [section]",
    "[snmp] defAuthPassphrase hunter2": "at least 8 characters",
    "includeFile gone.conf # users": "count as part of the name",
    "includeDir /dev/null": "Not a directory",
    "includeSearch gone": "no folder of the search path",
    "IncludeFile x.conf": "small i",
    "rouser x secure": "noauth, auth or priv",
    "rouser": "nothing follows",
    "usmkitOverride": "this line overrides nobody",
    "usmkitOverride ops": '"ops" is overridden but has no usmkitUser line',
    "usmkitOwnClock wal": "taken as saved",
}
WARNINGS = {
    "createUser x MD5 hunter2-hunter2": "has MD5, which is weak",
    "usmkitUser x SHA hunter2-hunter2 DES": "has DES, which is weak",
    "usmkitUser x SHA \u201chunter2-hunter2\u201d": "typographic",
    'createUser x SHA "hunter2-hunter2 "': "starts or ends with a space",
    "createUser x SHA hunter2\u00a0hunter2": "no-break",
    "createUser x SHA hunter2-hunter2 AES hunter2-a hunter2-b": "too many words",
    "usmkitUser x SHA hunter2-hunter2 AES #hunter2-hunter2": "a # starts a comment",
    'createUser x SHA "hunter2\\hunter2"': "a backslash in a passphrase is dropped",
    "trapsess -u t -l auth -a SHA -A hunter2\\hunter2 sink": "a backslash in a passphrase",
    "hunter2-hunter2": "if that belongs to the line above",
    "createUser y SHA hunter2-hunter2": "has no access rule; add a rouser",
    "createUser x": "no access rule at a level that it can reach",
    "usmkitAllow opz 192.0.2.0/24": 'no line defines a user "opz"',
    "[snmp] defAuthPassphrase 'hunter2-hunter2'": "single quotes",
}


@pytest.mark.parametrize("line", [*ERRORS, *WARNINGS], ids=lambda line: ascii(line)[1:30])
def test_one_finding_for_one_line(place, line):
    defines_x = line in WARNINGS and line.split()[1:2] == ["x"]
    configure(place, [OPS.line(), GRANT, "rwuser x" if defines_x else "rwuser ops", line])
    (number, severity, message), = findings(check(place))
    assert (number, severity) == (4, "error" if line in ERRORS else "warning")
    assert {**ERRORS, **WARNINGS}[line] in message


def test_lines_hidden_by_other_lines(lab):
    agent = lab.agent([OPS.line(), NEW.line(), NEW.line(), OPS.line("usmkitUser"), GRANT,
                       "usmkitReplayGuard yes", "usmkitReplayGuard off", "usmkitNotify yes",
                       "usmkitNotify 20"], snmp_conf="usmkitReplayGuard no")
    errors = findings(check(agent.place), "error")
    assert [(line, "hidden by the" in text) for line, _, text in errors] == [
        (6, True), (9, True), (11, True), (12, False)]
    assert len(agent.exchange([agent.message(NEW)] * 2)) == 2
    assert agent.outcome_for(OPS) == "wrong-digest"


@pytest.mark.parametrize("lines,severity,state", [
    (["usmkitForbid SHA", GRANT], "error", "locked-out"),
    (["usmkitForbid AES", GRANT + " priv"], "error", "locked-out"),
    (["usmkitForbid AES", GRANT + " auth"], "warning", "in-force"),
    (["usmkitForbid SHA", OPS.but(auth="SHA-256").line("usmkitUser"), GRANT], "warning",
     "locked-out"),
    (["usmkitForbid MD5 DSE", GRANT], "error", "locked-out")])
def test_user_whom_the_policy_locks_out(place, lines, severity, state):
    configure(place, [OPS.line("usmkitUser"), *lines])
    report = check(place)
    assert [found for _, found, _ in findings(report)] == [severity]
    assert report["users"][0]["state"] == state


def test_world_readable_secrets(place):
    secret = write(place.folder / "auth", [OPS.auth_pass])
    main = configure(place, [GRANT, "usmkitUser ops SHA -f auth"])
    main.chmod(0o644)
    assert findings(check(place)) == [
        (2, "warning", f"{secret} holds a secret and is world-readable; run chmod o-r on it")]
    for line in (OPS.line(), "trapsess -v3 -u ops -A hunter2-hunter2 sink"):
        write(main, [GRANT if line == OPS.line() else "#", line, line])
        (number, _, message), = findings(check(place))
        assert number == 2 and "world-readable" in message


@pytest.mark.parametrize("token", ["createUser", "usmkitUser"])
def test_as_ansible_validates(lab, tmp_path, token):
    """The new file stands in for the installed one, beside its includes and before saved users."""
    agent = lab.agent([OPS.line(), OPS.but(name="gone").line(), "usmkitForbd MD5"])
    agent.stop()
    write(agent.place.folder / "grants.conf", [GRANT, "rouser gone"])
    write(agent.place.folder / "priv", [OPS.priv_pass], 0o600)
    line = NEW.line() if token == "createUser" else "usmkitUser ops SHA hunter2-new AES -f priv"
    lines = [f"exactEngineID 0x{agent.engine.hex()}", line, "includeFile grants.conf"]
    source = write(tmp_path / "ansible-tmp/source", lines, 0o600)

    report = check(agent.place, "snmpd", "-c", source)
    hidden, unnamed = report["findings"]
    assert (hidden["file"], hidden["line"], hidden["severity"]) == (str(source), 2, "error")
    assert f"hidden by the saved user at {agent.place.state}/snmpd.conf:" in hidden["message"]
    assert unnamed["severity"] == "warning" and '"gone" is named by no line' in unnamed["message"]

    write(source, lines + ["usmkitSavedUsers ignore"], 0o600)
    report = check(agent.place, "snmpd", "-c", source)
    assert report["errors"] == 0 and states(report) == [
        ("ops", token, "in-force"), ("ops", "usmUser", "ignored"), ("gone", "usmUser", "ignored")]


def test_other_ways_to_name_files(place, tmp_path):
    dropped = write(place.folder / "d/a.conf", [OPS.line()], 0o600)
    main = configure(place, [GRANT, f"includeDir {dropped.parent}"])
    new = write(tmp_path / "new", [NEW.line("usmkitUser")], 0o600)
    client = place.folder / "snmp.conf"

    def files(*args):
        return [f["file"] for f in check(place, "snmpd", *args)["files"]]
    for args, expected in [(["-c", new], [new, client]), (["-C", "-c", new], [new]),
                           (["-c", dropped], [main, dropped, client]),
                           (["-c", new, "--as", dropped], [main, new, client]),
                           (["-c", new, "--as", tmp_path / "b.conf"], [main, dropped, client, new]),
                           (["--also", new], [main, dropped, client, new])]:
        assert files(*args) == list(map(str, expected))
    saved = write(place.state / "snmpd.conf", [])
    assert files("-c", new, "--as", client) == list(map(str, [main, dropped, saved, new]))


@pytest.mark.parametrize("content,line", [(OPS.line().encode("utf-16"), 1),
                                          (b"#\n# users\r" + OPS.line().encode(), 2)])
def test_file_that_the_host_cannot_read(place, content, line):
    (place.folder / "snmpd.conf").write_bytes(content)
    assert [found[:2] for found in findings(check(place))] == [(line, "error")]


def test_windows_line_ends_and_hostile_names(place):
    odd = write(place.folder / "\x1b[2J\udcff.conf", ["\ufeff# users\r", "createUser \x1b[2J\r"])
    result = run(place, "snmpd", "-c", odd)
    assert result.returncode == 0 and "\x1b" not in result.stdout
    report = json.loads(run(place, "snmpd", "-c", odd, "--json").stdout)
    assert report["users"][0]["user"] == "\\x1b[2J"


def test_unreadable_file_is_not_called_fine(place, folder):
    write(folder / "snmpd.conf", [OPS.line()], 0o600)
    place.env["SNMPCONFPATH"] = str(folder)
    without = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
    os.chown(folder / "snmpd.conf", 65534, 65534)
    result = subprocess.run([*without, USMKIT, "check", "snmpd"], env=place.env, text=True,
                            capture_output=True)
    assert result.returncode == 1 and "error: not checked: Permission denied" in result.stdout


def test_known_engines_file(place):
    known = place.folder / "known"
    for program, strict, expected in [("snmp", "", []), ("snmp", " strict", ["error"]),
                                      ("snmptrapd", "", ["warning"])]:
        configure(place, [f"usmkitKnownEngines {known}{strict}"], program)
        assert [severity for _, severity, _ in findings(check(place, program))] == expected
        configure(place, [], program)
    configure(place, [f"usmkitKnownEngines {known}"], "snmp")
    write(known, ["192.0.2.1 8001020304", "192.0.2.2"])
    found, = check(place, "snmp")["findings"]
    assert (found["file"], found["line"], found["severity"]) == (str(known), 2, "error")

    configure(place, ["usmkitKnownEngines /dev/null strict"], "snmptrapd")
    in_force = {row["token"]: row["value"] for row in check(place, "snmptrapd")["policy"]}
    assert in_force["usmkitKnownEngines"] == "/dev/null strict"


def test_clients(place):
    configure(place, ["defSecurityName old", "defAuthPassphrase hunter2 hunter2",
                      "usmkitForbid MD5", OPS.line("usmkitUser"), NEW.line("usmkitUser")], "snmp")
    report = check(place, "snmp")
    assert [found[:2] for found in findings(report)] == [(1, "error")]
    assert states(report)[-1] == ("old", "defSecurityName", "locked-out")
    assert states(check(place, "snmpd"))[0] == ("ops", "usmkitUser", "outgoing-only")


@pytest.mark.parametrize("args", [[], ["nginx"], ["snmpd", "snmp"], ["snmpd", "-c"], ["-x"],
                                  ["snmpd", "-c", "/dev/null/x"], ["snmpd", "-c", "/"],
                                  ["snmpd", "--as", "x"], ["snmpd", "--as"], ["snmpd", "-C"],
                                  ["snmpd", "--also", "/dev/null,/"]])
def test_bad_usage(place, args):
    result = run(place, *args)
    assert (result.returncode, result.stdout) == (2, "") and result.stderr.startswith("usmkit: ")


@pytest.mark.parametrize("kind", ["agent", "receiver"])
@pytest.mark.parametrize("seed", range(6))
def test_daemon_admits_exactly_whom_check_shows(lab, kind, seed):
    """Random lines, over the users that other random lines have left in the persistent file."""
    dice = random.Random(seed)
    engine = engine_id(1)
    keys = [OPS, NEW, OPS.but(auth="MD5"), OPS.but(priv="AES-256"), OPS.but(priv="AES-192")]
    people = [user.but(name=name) for name in "abcdefgh" for user in keys]

    def lines(tokens):
        return {user.line(token, dice.choice([None, engine])) + f" # {n}": user for n, (user, token)
                in enumerate(zip(dice.choices(people, k=10), dice.choices(tokens, k=10)))}
    first, second = lines(["createUser"]), lines(["createUser", "usmkitUser"])
    daemon = getattr(lab, kind)(list(first), engine=engine)
    daemon.stop()
    daemon.configure([*second, *dice.choice([[], ["usmkitForbid MD5,AES-192"]]),
                      *["usmkitSavedUsers ignore"] * (seed % 2),
                      *["disableAuthorization yes"] * (kind == "receiver")])
    text = (daemon.place.folder / f"{daemon.program}.conf").read_text().splitlines()
    saved = {user.name: user for user in first.values()}
    expected = {saved[row["user"]] if row["token"] == "usmUser" else second[text[row["line"] - 1]]
                for row in check(daemon.place, daemon.program)["users"]
                if row["state"] == "in-force"}

    daemon.start()
    body = wire.pdu if kind == "agent" else lambda: wire.notification("x", wire.INFORM)
    assert {user for user in people
            if daemon.outcome(daemon.message(user, body()), user) == "response"} == expected


def test_limits_on_files(place):
    with open(place.folder / "huge", "wb") as huge:
        huge.truncate(2**28 + 1)
    write(place.folder / "empty", [])
    configure(place, ["includeFile huge", *["includeFile empty"] * 4096])
    place.env["SNMPCONFPATH"] = ":" + place.env["SNMPCONFPATH"] + ":" + "/x" * 2045
    too_large, too_many = findings(json.loads(run(place, "snmpd", "--json").stdout))[:2]
    assert too_large[0] == 1 and "File too large" in too_large[2]
    assert too_many[0] == 4097 and "more than 4096 files" in too_many[2]


def test_which_files_are_persistent(place):
    names = ["snmpd.0.conf", "snmpd.1.conf", "snmpd.conf", "snmpd.local.conf"]
    for name in [*names, "snmpd.3.conf"]:
        write(place.state / name, [])
    write(place.folder / "snmpd-more.conf", [])
    configure(place, ["includeSearch snmpd-more"])
    saved = {f["file"] for f in check(place)["files"] if f["persistent"]}
    assert saved == {str(place.state / name) for name in names[:3]}


@pytest.mark.parametrize("line", ["TRAPDRUN=yes", 'SNMPDOPTS="-Lsd -u snmp"', "export MIBS=",
                                  "[Service]", "\ufeffsysLocation here", "rocommunity"])
def test_stray_line_that_is_not_about_snmpv3(place, line):
    configure(place, [OPS.line(), "authUser log ops", line], "snmptrapd")
    assert check(place, "snmptrapd")["errors"] == 0


@pytest.mark.parametrize("line,says", [(GRANT, "is named by no line"),
                                       (NEW.line("usmkitUser"), "has other keys")])
def test_revoked_user_who_would_work_again(lab, line, says):
    agent = lab.agent([OPS.line(), GRANT])
    agent.stop()
    agent.configure(["usmkitSavedUsers ignore", line, GRANT])
    found = [text for _, _, text in findings(check(agent.place)) if "world-readable" not in text]
    assert len(found) == 1 and says in found[0] and "would work again without" in found[0]
    agent.usm = "stock"
    agent.configure([line, GRANT])
    agent.start()
    assert agent.outcome_for(OPS) == "response"


@pytest.mark.parametrize("lines", [[OPS.line("usmkitUser"), GRANT], [OPS.line(), GRANT],
                                   ["trapsess -u t -l auth -a SHA -A hunter2-auth sink"]])
def test_protocols_that_openssl_refuses(place, lines):
    """With no FIPS provider loaded, this policy allows nothing. test_fips.py has the real one."""
    configure(place, lines)
    assert findings(check(place)) == []
    place.env |= asking_for(place.folder, "fips=yes")
    assert "OpenSSL does not allow SHA" in only(check(place))
