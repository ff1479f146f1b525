"""`usmkit check` judges files as the service's user, and finds that user in its systemd unit."""
import os
import shutil
import subprocess

import pytest

from checking import GRANT, OPS, check, findings, only, run, states
from lab import USMKIT, Place
from open_folder import NOBODY, open_folder, write  # noqa: F401

USER = OPS.line("usmkitUser")
SOURCED = "usmkitUser ops SHA -f ops.auth"
DROPS = "ExecStart=/usr/sbin/snmpd -LOw -u nobody -g nogroup -I -smux -f"


@pytest.fixture
def place(folder):
    made = Place(folder, False)
    shutil.chown(made.state, "nobody")
    made.env["SYSTEMD_UNIT_PATH"] = f"{folder}/etc:{folder}/lib"
    return made


def shared(path, lines):
    """A file that the service may read, and others may not."""
    shutil.chown(write(path, lines, 0o640), group="nogroup")
    return path


def unit(place, name, *lines):
    """From now on, only the unit tells where the files are."""
    search = place.env.pop("SNMPCONFPATH", f"{place.folder}:{place.state}")
    return write(place.folder / f"lib/{name}.service",
                 ["[Service]", f"Environment=SNMPCONFPATH={search}", *lines])


def test_include_that_a_reload_cannot_read(lab, place):
    """It passes just if the reload puts the restriction in force."""
    rules = place.folder / "rules.conf"
    lab.folder = place.folder
    agent = lab.agent([USER, GRANT, f"includeFile {write(rules, [], 0o600)}"], args=NOBODY)
    write(rules, ["usmkitAllow ops 192.0.2.0/24"], 0o600)
    for mode, errors, outcome in [(0o600, 1, "response"), (0o644, 0, "unknown-user")]:
        rules.chmod(mode)
        assert check(agent.place, "snmpd", "--user", "nobody")["errors"] == errors
        agent.reload()
        assert agent.outcome_for(OPS) == outcome


@pytest.mark.parametrize("closed", ["snmpd.conf", "d", "d/a.conf", "d/ops.auth"])
def test_each_file_on_the_way(place, closed):
    shared(place.folder / "snmpd.conf", [GRANT, f"includeDir {place.folder}/d"])
    shared(place.folder / "d/a.conf", [SOURCED])
    shared(place.folder / "d/ops.auth", [OPS.auth_pass])
    unit(place, "snmpd", DROPS)
    report = check(place)
    assert findings(report) == []
    assert [report[key] for key in ("unit", "starts_as", "runs_as")] == [
        "snmpd.service", "root", "nobody"]
    (place.folder / closed).chmod(0o700)
    _, severity, message = findings(check(place))[0]
    assert severity == "error" and f"nobody cannot read {place.folder}/{closed}" in message
    assert "a reload will not see it" in message
    assert findings(check(place, "snmpd", "--user", "root")) == []


def test_file_with_nothing_about_snmpv3_is_only_a_warning(place):
    write(place.folder / "snmpd.conf", ["sysLocation here"], 0o600)
    assert only(check(place, "snmpd", "--user", "nobody")).startswith("warning: nobody cannot")


def test_receiver_that_never_was_root(place):
    write(place.folder / "snmptrapd.conf", [USER, "authUser log ops"], 0o600)
    unit(place, "snmptrapd", "User=nobody", "ExecStart=/usr/sbin/snmptrapd -f")
    report = check(place, "snmptrapd")
    assert "its lines have no effect" in only(report) and report["errors"] and not states(report)


def test_file_that_is_yet_to_be_installed(place, tmp_path):
    """Ansible validates a copy that only root can read, and sets its mode afterwards."""
    shared(place.folder / "snmpd.conf", [])
    unit(place, "snmpd", DROPS)
    new = write(tmp_path / "source", [USER, GRANT], 0o600)
    assert only(check(place, "snmpd", "-c", new)).startswith("warning: nobody cannot read")
    assert findings(check(place, "snmpd", "-c", shared(new, [USER, GRANT]))) == []


@pytest.mark.parametrize("lines,runs_as", [
    (["ExecStart=/usr/sbin/snmpd -f"], "root"),
    (["User=nobody", "ExecStart=/usr/sbin/snmpd -f"], "nobody"),
    (["\rUser=bin\rUser=nobody\r", "ExecStart=/usr/sbin/snmpd -f\r"], "nobody"),
    (["User=nobody", "ExecStart=+/usr/sbin/snmpd -f"], "root"),
    (["ExecStart=/usr/bin/usmkit run snmpd \\", "# a comment", "  -fu65534"], "nobody"),
    (['Environment="OPTIONS=-Lsd -u daemon"', "ExecStart=/usr/sbin/snmpd $OPTIONS"], "daemon"),
    (["EnvironmentFile=-/none", "EnvironmentFile=HERE/default",
      "ExecStart=/usr/sbin/snmpd $OPTIONS"], "bin"),
    (["EnvironmentFile=HERE/default", "ExecStart=/usr/sbin/snmpd -u ${WHO}"], "daemon"),
    (["ExecStart=/usr/sbin/snmpd -c HERE/more"], "nobody"),
    (["ExecStart=/usr/sbin/snmpd --agentuser=daemon"], "daemon")])
def test_ways_to_name_the_user(place, lines, runs_as):
    write(place.folder / "default", ["# options", "OPTIONS='-LS0-6d -u bin'", "WHO = daemon "])
    write(place.folder / "more", ["agentuser nobody"])
    unit(place, "snmpd", *[line.replace("HERE", str(place.folder)) for line in lines])
    report = check(place)
    assert (report["runs_as"], findings(report)) == (runs_as, [])


def test_drop_ins_in_the_order_of_systemd(place):
    unit(place, "poller@", "User=root")
    for path, user in [("lib/service.d/10.conf", "bin"), ("lib/poller@.service.d/20.conf", "%i"),
                       ("etc/poller@daemon.service.d/20.conf", "nobody")]:
        (place.folder / path).parent.mkdir(parents=True)
        write(place.folder / path, ["[Service]", f"User={user}", "[Install]", "User=root"])
        assert check(place, "snmp", "--unit", "poller@daemon")["runs_as"] == user.replace(
            "%i", "daemon")


@pytest.mark.parametrize("line,says", [
    ("User=no-such-user", "error: the service cannot start"),
    ("ExecStart=/usr/sbin/snmpd -u no-such-user", "error: the daemon cannot start"),
    ("EnvironmentFile=/none", "error: /none: No such file"),
    ("Environment=OPENSSL_CONF=/dev/null", "warning: not checked: which protocols")])
def test_finding_in_the_unit(place, line, says):
    path = unit(place, "snmpd", line)
    report = check(place)
    assert only(report).startswith(says) and report["findings"][0]["file"] == str(path)


def test_another_search_path_is_not_the_services(place):
    unit(place, "snmpd", DROPS)
    place.env["SNMPCONFPATH"] = str(place.folder)
    assert check(place)["unit"] is None


@pytest.mark.parametrize("line,says", [
    ("LoadCredential=ops.auth:HERE/store/auth", None),
    ("LoadCredential=ops.auth:HERE/store/gone", "error: usmkitUser: -f HERE/store/gone: No such"),
    ("LoadCredential=other:HERE/store/auth", "error: usmkitUser: -f HERE/ops.auth: No such"),
    ("SetCredential=ops.auth:hunter2\\x2dauth", None),
    ("SetCredential=ops.auth:hunter2", "error: usmkitUser: "),
    ("LoadCredentialEncrypted=ops.auth:/none", "warning: not checked: the encrypted")])
def test_credentials(place, line, says):
    """systemd reads them as root. tests/install has the real thing."""
    write(place.folder / "store/auth", [OPS.auth_pass], 0o600).parent.chmod(0o700)
    shared(place.folder / "snmpd.conf", [SOURCED, GRANT])
    unit(place, "snmpd", DROPS, line.replace("HERE", str(place.folder)))
    report = check(place)
    if says:
        assert only(report).startswith(says.replace("HERE", str(place.folder)))
    else:
        assert findings(report) == []


@pytest.mark.parametrize("way", ["includeFile", "-c"])
@pytest.mark.parametrize("line,lines,says", [
    ("LoadCredential=users:HERE/store/users", [], None),
    ("LoadCredential=users:HERE/store/users", ["usmkitForbd MD5"], "error: unknown token"),
    ("LoadCredential=users:HERE/store/users", ["rwuser ops"], "error: a reload loses this line"),
    ("LoadCredential=users:HERE/store/gone", [], "error: not checked: No such file"),
    ("LoadCredentialEncrypted=users:/none", [], "warning: not checked: ")])
def test_config_file_that_is_a_credential(place, way, line, lines, says):
    write(place.folder / "store/users", [USER, *lines], 0o600).parent.chmod(0o700)
    shared(place.folder / "snmpd.conf",
           [GRANT] + ["includeFile /run/credentials/snmpd.service/users"] * (way != "-c"))
    unit(place, "snmpd", DROPS + " -c %d/users" * (way == "-c"),
         line.replace("HERE", str(place.folder)))
    report = check(place)
    assert only(report).startswith(says) if says else findings(report) == []


def test_secret_in_the_environment_of_the_unit(place):
    shared(place.folder / "snmpd.conf", ["usmkitUser ops SHA -env AUTH", GRANT])
    unit(place, "snmpd", DROPS, "Environment=AUTH=hunter2-auth")
    assert findings(check(place)) == []
    unit(place, "snmpd", DROPS)
    place.env["AUTH"] = OPS.auth_pass
    assert "AUTH is set here, but snmpd.service does not set it" in only(check(place))


@pytest.mark.parametrize("program,mode,lines,says", [
    ("snmptrapd", 0o640, [], None),
    ("snmptrapd", 0o600, [], "nobody cannot read"),
    ("snmp", 0o660, [], None),
    ("snmp", 0o640, [], "nobody cannot write"),
    ("snmp", None, [], "nobody cannot write"),
    ("snmp", 0o660, ["ProtectSystem=strict"], "(see ReadWritePaths=)"),
    ("snmp", 0o660, ["ProtectSystem=strict", "ReadWritePaths=-HERE/"], None),
    ("snmp", 0o660, ["ReadWritePaths=/", "ReadOnlyPaths=HERE"], "ReadOnlyPaths= at")])
def test_known_engines(place, program, mode, lines, says):
    known = place.folder / "known"
    if mode:
        shared(known, []).chmod(mode)
    write(place.folder / "snmp.conf", [f"usmkitKnownEngines {known}"])
    unit(place, "it", "User=nobody", *[line.replace("HERE", str(place.folder)) for line in lines])
    report = check(place, program, "--unit", "it")
    assert says in only(report) and report["errors"] if says else findings(report) == []


def test_state_that_the_user_cannot_save(place):
    shared(place.folder / "snmptrapd.conf", [USER, "authUser log ops"])
    assert findings(check(place, "snmptrapd", "--user", "nobody")) == []
    os.chown(place.state, 0, 0)
    assert "will not outlive a restart, as nobody cannot write" in only(
        check(place, "snmptrapd", "--user", "nobody"))


def test_without_the_right_to_try_another_user(place):
    def unprivileged(*args):
        return subprocess.run(["setpriv", "--bounding-set=-setuid,-setgid", USMKIT, "check",
                               "snmpd", *args], env=place.env, text=True, capture_output=True)
    unit(place, "snmpd", DROPS)
    assert "not checked: which files nobody may read" in unprivileged().stdout
    assert "only root can" in unprivileged("--user", "nobody").stderr


@pytest.mark.parametrize("args", [["--user", "no-such-user"], ["--user", ""], ["--user"],
                                  ["--unit", "none"], ["--unit", "../x"], ["--unit", "x" * 300],
                                  ["--user", "root", "--user", "root"]])
def test_bad_usage(place, args):
    result = run(place, "snmpd", *args)
    assert (result.returncode, result.stdout) == (2, "") and result.stderr.startswith("usmkit: ")
