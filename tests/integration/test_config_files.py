"""Which files the module reads, and what holds when it cannot read them again."""
import re
import shutil
import subprocess
import sys

import pytest

import wire
from lab import DLMOD, USMKIT, Place, access, engine_id, host_library, logs
from open_folder import NOBODY, open_folder, write  # noqa: F401

OPS = wire.User("ops", "SHA-256", priv="AES")
GUEST = OPS.but(name="guest")
MD5 = wire.User("md5", "MD5")
DEVICE = engine_id(1)
GRANTS = [logs(user) for user in (OPS, GUEST, MD5)]
HOLDS = "is no longer readable (Permission denied); its usmkit lines hold"

RESTARTING = """
import ctypes, sys
lib = ctypes.CDLL(sys.argv.pop(), ctypes.RTLD_GLOBAL)
program = ctypes.CDLL(None)
lib.snmp_open.restype = lib.snmp_pdu_create.restype = ctypes.c_void_p
words = (ctypes.c_char_p * len(sys.argv))(*map(str.encode, sys.argv))
for turn in range(3):
    session, reply = ctypes.create_string_buffer(4096), ctypes.c_void_p()
    lib.netsnmp_parse_args(len(words), words, session, b"", None, 2)
    opened, get = lib.snmp_open(session), lib.snmp_pdu_create(0xa0)
    print(lib.snmp_synch_response(*map(ctypes.c_void_p, (opened, get)), ctypes.byref(reply)))
    lib.netsnmp_ds_set_boolean(0, 32, 1)  # DONT_PERSIST_STATE
    lib.snmp_shutdown(b"snmpapp")
    program.init_snmp(b"snmpapp")
"""


@pytest.mark.parametrize("line,flags,statuses", [(MD5.line("usmkitUser"), MD5.flags()[:5], "000"),
                                                 ("usmkitForbid DES", MD5.flags(), "000"),
                                                 ("usmkitForbid MD5", MD5.flags(), "111")])
def test_library_that_restarts_and_reads_no_file(lab, line, flags, statuses):
    agent = lab.agent(access(MD5), "stock")
    result = lab.run(sys.executable, "-c", RESTARTING, flags, "-t5", agent.address, host_library(),
                     snmp_conf=line)
    assert "".join(result.stdout.split()) == statuses, result.stderr


def admitted(receiver):
    return {user.name for user in (OPS, GUEST, MD5) if receiver.takes_trap(user, DEVICE)}


@pytest.mark.parametrize("how", ["file", "file in a folder", "closed folder", "search"])
def test_lines_of_an_unreadable_file_hold(lab, folder, how):
    closed = write(folder / "d/closed.conf", [OPS.line("usmkitUser"), "usmkitForbid MD5",
                                              "usmkitReplayGuard yes", "usmkitClock relaxed ops"],
                   0o644 if how == "closed folder" else 0o600)
    closed.parent.chmod(0o700 if how == "closed folder" else 0o755)
    include = {"file": f"includeFile {closed}", "search": "includeSearch closed.conf"}.get(
        how, f"includeDir {closed.parent}")
    main = [*GRANTS, MD5.line("usmkitUser"), include]
    write(folder / "snmptrapd.conf", main + [GUEST.line("usmkitUser"), "usmkitForbid DES"])
    receiver = lab.receiver([], args=NOBODY, env={"SNMPCONFPATH": f"{folder}:{closed.parent}"})
    assert admitted(receiver) == {"ops", "guest"}

    write(folder / "snmptrapd.conf", main + ["usmkitForbid DES"])
    for reloads in (1, 2, 3):
        receiver.reload()
        assert admitted(receiver) == {"ops"}
        assert receiver.log.count(f"{closed} {HOLDS}") == reloads
        assert all(receiver.takes_trap(OPS, engine_id(2), boots) for boots in (9, 1))
    trap = wire.encode(OPS, DEVICE, wire.notification("once"))
    receiver.exchange([trap, trap])
    assert receiver.received("once") == 1

    write(folder / "snmptrapd.conf", main[:-1])
    receiver.reload()
    assert admitted(receiver) == {"md5"}
    assert f"{closed} is gone, or no longer included" in receiver.log


def test_what_can_still_be_read_is_read(lab, folder):
    inner = write(folder / "inner.conf", [GUEST.line("usmkitUser"), "usmkitForbid MD5"])
    closed = write(folder / "closed.conf", [OPS.line("usmkitUser"), "includeFile inner.conf"],
                   0o600)
    main = write(folder / "main.conf", [*GRANTS, MD5.line("usmkitUser"), "includeFile closed.conf",
                                        "includeFile closed.conf"])
    receiver = lab.receiver([], args=[*NOBODY, "-c", str(main)])
    inner.write_text("")
    for _ in range(4):
        receiver.reload()
    assert admitted(receiver) == {"ops", "md5"} and "at most 8" not in receiver.log

    write(closed, [GUEST.line("usmkitUser")])
    receiver.reload()
    assert admitted(receiver) == {"guest", "md5"}
    closed.chmod(0o600)
    receiver.reload()
    assert admitted(receiver) == {"guest", "md5"}
    closed.unlink()
    receiver.reload()
    assert admitted(receiver) == {"md5"}

    write(closed, ["usmkitForbid MD5"], 0o600)
    receiver.reload()
    assert admitted(receiver) == {"md5"}
    assert f"cannot read {closed} (Permission denied); a new line there has no" in receiver.log


@pytest.mark.parametrize("usm", ["dlmod", "run"])
def test_2500_files_of_one_user_each(lab, tmp_path, usm):
    users = [wire.User(f"u{n}", "SHA") for n in range(2500)]
    for user in users:
        write(tmp_path / f"d/{user.name}.conf", [user.line("createUser"),
                                                 user.but(name="k" + user.name).line("usmkitUser")])
    agent = lab.agent([f"includeDir {tmp_path}/d"], usm,
                      snmp_conf=["noPersistentLoad yes", "noPersistentSave yes"])  # an fsync each
    for _ in range(3):
        agent.reload()
    assert "maximum conf file count" not in agent.log
    sample = [user.but(name=start + user.name) for user in users[::25] for start in ("", "k")]
    assert {agent.outcome_for(user) for user in sample} == {"response"}


def test_sections_and_include_loops_read_as_in_the_host(lab, tmp_path):
    loop = write(tmp_path / "loop.conf", ["usmkitForbid MD5", "includeFile loop.conf"])
    client = write(tmp_path / "client.conf", ["[snmp]", GUEST.line("usmkitUser")])
    agent = lab.agent([f"includeFile {client}", OPS.line("usmkitUser"), MD5.line(),
                       "[snmp] " + OPS.but(name="other").line("usmkitUser"), f"includeFile {loop}",
                       "[nobody] usmkitForbid SHA-256", "[snmpd usmkitForbid SHA-256"])
    assert [agent.outcome_for(user) for user in (OPS, GUEST, OPS.but(name="other"), MD5)] == [
        "response", "unknown-user", "unknown-user", "unsupported-level"]


SAVED = f'usmUser 1 3 0x{DEVICE.hex()} "x" "x" NULL .1.3.6.1.6.3.10.1.1.1 "" .1.3.6.1.6.3.10.1.2.1'
FATAL = ["createUser x noAuthNoPriv", "createUser x SHA", "createUser x SHA # passphrase",
         "CREATEUSER -M -e 0x8001020304 'x y' hunter2-hunter2", 'createUser x ""',
         "createUser -e 0x8001020304 x default", "createUser " + "é" * 560, "usmUser 1",
         "usmUser 1 3", "usmUser 1 3 0x8001020304", 'usmUser 1 3 0x801 "x" "x"',
         'usmUser 1 3 0x8001020304 "x"', SAVED + ' "" 0x' + "ab" * 2500,
         SAVED.split(" .1.3")[0], SAVED.split(' ""')[0], "userSetAuthLocalKey ops * 0xabzz",
         "userSetPrivLocalKey ops * 0x" + "ab" * 2500]


@pytest.mark.parametrize("kind", ["agent", "receiver"])
def test_lines_that_crash_stock_are_errors(lab, kind):
    daemon = getattr(lab, kind)([OPS.line(), *FATAL, "createUser plain", SAVED + ' "" ""'])
    assert len(set(re.findall(r"line (\d+): Error: ", daemon.log))) == len(FATAL)
    daemon.reload()
    assert "hunter2" not in daemon.log
    daemon.stop()
    saved = (daemon.place.state / f"{daemon.program}.conf").read_text()
    assert sorted(line.split()[4] for line in saved.splitlines() if line.startswith("usmUser")) == [
        '"ops"', '"plain"', '"x"']


def test_options_hold_across_reloads(lab):
    user = "--" + OPS.line("usmkitUser").replace(" ", "=", 1)
    agent = lab.agent([MD5.line()], args=["--usmkitForbid=MD5", user])
    for _ in range(10):
        agent.reload()
    assert [agent.outcome_for(user) for user in (OPS, MD5)] == ["response", "unsupported-level"]
    assert "at most 8" not in agent.log


def test_module_stays_while_its_dlmod_line_is_unreadable(lab, folder):
    closed = write(folder / "closed.conf", [DLMOD, "usmkitForbid MD5"], 0o600)
    write(folder / "snmpd.conf", [f"exactEngineID 0x{DEVICE.hex()}", *access(MD5),
                                  "includeFile closed.conf"])
    agent = lab.agent([], "stock", engine=DEVICE, args=NOBODY, env={"SNMPCONFPATH": str(folder)})
    for _ in range(2):
        agent.reload()
        assert agent.outcome_for(MD5) == "unsupported-level"
    closed.unlink()
    agent.reload()
    assert agent.outcome_for(MD5) == "response"


MOVING = """
import ctypes, os, sys
lib = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
os.chdir(sys.argv[2])
lib.netsnmp_ds_set_string(0, 5, b"-ban.conf,")  # OPTIONALCONFIG, as -c sets it
ctypes.CDLL(None).init_snmp(b"poller")
os.chdir("/")
lib.snmp_shutdown(b"poller")
ctypes.CDLL(None).init_snmp(b"poller")
for line in (b"usmkitUser x SHA -env UNSET", b"usmkitUser x SHA passphrase", b"usmkitForbid MD55"):
    lib.netsnmp_config(ctypes.create_string_buffer(line))
"""


def test_relative_file_of_a_program_that_has_moved_and_lines_that_it_feeds(lab, tmp_path):
    write(tmp_path / "ban.conf", ["usmkitForbid MD5"])
    log = lab.run(sys.executable, "-c", MOVING, host_library(), tmp_path).stderr
    assert "ban.conf is no longer readable (No such file or directory); its usmkit lines" in log
    assert re.findall(r"Error: (\w+): ", log) == ["usmkitUser", "usmkitForbid"]


def tangle(path):
    """Makes it unreadable even to root."""
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    path.symlink_to(path)


def test_any_failure_to_read_holds(lab, tmp_path):
    secret = write(tmp_path / "secret", [MD5.auth_pass])
    key = write(tmp_path / "key", [MD5.auth_key(DEVICE).hex()])
    users = write(tmp_path / "d/users.conf", [
        DLMOD, OPS.line(), "usmkitSavedUsers ignore", f"usmkitUser md5 MD5 -f {secret}",
        f"usmkitUser twin MD5 -f {secret} AES -l -f {key}"])
    write(tmp_path / "d/.hidden.conf", [GUEST.line()])
    write(tmp_path / "d/notes.txt", [GUEST.line()])
    agent = lab.agent([f"includeDir {users.parent}/"], "stock", engine=DEVICE)
    twin = MD5.but(name="twin", priv="AES", priv_pass=MD5.auth_pass)
    for path in (secret, key, users, users.parent):
        tangle(path)
        agent.reload()
        assert [agent.outcome_for(user) for user in (OPS, MD5, twin, GUEST)] == [
            "response", "response", "response", "unknown-user"]
        assert re.search(f"{path}/? is no longer readable .Too many levels", agent.log)


def test_sources_that_are_odd(lab, tmp_path):
    """A backup of the persistent file, a folder for a file, and a long path."""
    deep = write(tmp_path / ("d" * 240) / "users.conf", [
        GUEST.but(auth_pass=f"passphrase {n}").line("usmkitUser") for n in range(9)])
    agent = lab.agent([f"includeFile {deep}", "includeSearch none", "includeFile", "createUser"],
                      args=["--usmkitForbid=", "--usmkitUser=x SHA -env UNSET"])
    assert re.search(r"^\.{3}d+/users.conf: line 9: Error: usmkitUser: at most", agent.log, re.M)
    assert "usmkit: Error: --usmkitUser: -env UNSET: it is not set" in agent.log

    agent.args = []
    agent.stop()
    write(agent.place.state / "snmpd.0.conf", [OPS.line("usmkitUser")])
    (agent.place.folder / "snmp.local.conf").mkdir()
    agent.start()
    assert agent.outcome_for(OPS) == "response" and "(Is a directory); a new line" in agent.log


def test_options_that_a_program_repeats_at_each_restart(lab):
    agent = lab.agent(access(MD5), "stock")
    options = [f"--usmkitUser=md5 MD5 {passphrase}"
               for passphrase in (MD5.auth_pass, "second-line", "third-line")]
    result = lab.run(sys.executable, "-c", RESTARTING, MD5.flags()[:5], "--usmkitForbid=DES",
                     options, "-t5", agent.address, host_library())
    assert ("".join(result.stdout.split()), result.stderr) == ("000", "")


@pytest.mark.parametrize("name", [".snmp/snmp.conf", "state/snmp.local.conf"])
def test_default_search_path(lab, name):
    """The home folder, and the persistent one, which is read last."""
    agent = lab.agent(access(MD5), "stock")
    place = Place(lab.new_folder(), True)
    del place.env["SNMPCONFPATH"]
    write(place.folder / name, ["usmkitForbid MD5", "includeSearch more"])
    write(place.folder / name.replace("snmp.", "more."), [MD5.line("usmkitUser")])
    result = subprocess.run([USMKIT, "run", "snmpget", *MD5.flags()[:5], agent.address,
                             wire.SYS_LOCATION], env=place.env, capture_output=True, text=True)
    assert result.returncode == 1 and "usmkitForbid names MD5" in result.stderr


def test_only_the_named_files_under_capital_c(lab, tmp_path):
    only = write(tmp_path / "only.conf", [
        f"exactEngineID 0x{DEVICE.hex()}", MD5.line(), "includeSearch snmpd",
        "[agentx] usmkitForbid MD5", "dlmod other /dev/null"])
    agent = lab.agent(["usmkitForbid MD5"], "run", engine=DEVICE, args=["-C", "-c", f",{only}"])
    assert agent.outcome_for(MD5) == "response"
