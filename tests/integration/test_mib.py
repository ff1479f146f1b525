"""USMKIT-MIB, as a manager sees it with names resolved."""
import datetime
import glob
import shutil
import subprocess

import pytest

import wire
from lab import DLMOD, SOURCE, access, installed, wait_for
from test_log import CONFIG, HOSTILE, REFUSALS, USER, WRONG

ROOT = "1.3.6.1.4.1.8072.9999.9999.3414"
MIB = SOURCE / "mib/USMKIT-MIB.txt"
COUNTERS = {
    "wrong-digest": "WrongDigests", "unknown-user": "UnknownUsers",
    "unknown-engine": "UnknownEngines", "unsupported-level": "UnsupportedLevels",
    "not-in-time-window": "NotInTimeWindows", "decryption-error": "DecryptionErrors",
    "forbidden": "Forbiddens", "replay": "Replays", "malformed": "Malformeds"}


@pytest.fixture(scope="module")
def mib_folder(tmp_path_factory, need):
    """Debian's Net-SNMP lacks the IETF's base modules, and Erlang has them."""
    base = glob.glob("/usr/lib/erlang/lib/snmp-*/mibs/SNMPv2-*.mib")
    need(base, "erlang-snmp")
    folder = tmp_path_factory.mktemp("mibs")
    for path in base + ["/usr/share/snmp/mibs/NET-SNMP-MIB.txt", MIB]:
        shutil.copy(path, folder)
    return folder


@pytest.fixture
def manager(lab, mib_folder):
    def run(tool, agent, *names):
        result = lab.run(tool, "-v2c", "-clab", "-M", mib_folder, "-mUSMKIT-MIB", "-OsQX",
                         agent.address, *names, ours=False)
        assert (result.returncode, result.stderr) == (0, "") and "Wrong Type" not in result.stdout
        rows = (line.partition(" = ") for line in result.stdout.splitlines())
        return {name.removeprefix("usmkit").removesuffix(".0"): value for name, _, value in rows}
    return run


def test_smilint(mib_folder, need):
    need(installed("smilint"), "smitools")
    result = subprocess.run(["smilint", "-c", "/dev/null", "-l", "6", MIB], text=True,
                            env={"SMIPATH": str(mib_folder)}, capture_output=True)
    assert result.returncode == 0
    assert [line for line in result.stderr.splitlines() if "USMKIT" in line] == []


@pytest.mark.parametrize("usm", ["dlmod", "run"])
def test_every_readable_object_is_served(lab, manager, usm):
    agent = lab.agent(CONFIG + ["usmkitMaxEngines 77"], usm, env={"USMKIT_KERNEL": "portable"})
    agent.outcome_for(WRONG)
    walk = manager("snmpwalk", agent, "usmkitMIB")
    assert len({name.split("[")[0] for name in walk}) == MIB.read_text().count("ACCESS  read-only")
    assert manager("snmpbulkwalk", agent, "usmkitMIB") == walk
    assert f"usmkit {walk['Version']} active: kernel=portable crypto={walk['Backend']}" in agent.log
    assert [walk[name] for name in ("Kernel", "SelfTest", "ReplayGuard", "EngineLimit")] == [
        "portable", "passed", "true", "77"]
    assert manager("snmpget", agent, "usmkitSigned.0", "usmkitSigned.1", ROOT + ".1.9.0") == {
        "Signed": "0", "Signed.1": "No Such Instance currently exists at this OID",
        "Objects.9": "No Such Object available on this agent at this OID"}


def test_read_only(lab):
    agent = lab.agent(access(USER))
    change = wire.pdu(wire.SET, [(ROOT + ".1.3.2.0", wire.integer(5, 0x42))])
    assert agent.ask(agent.message(USER, change), USER).error == 17  # notWritable


def test_each_counter_moves_by_exactly_the_traffic(lab, manager):
    agent = lab.agent(CONFIG)

    def movement(messages):
        before = manager("snmpwalk", agent, "usmkitStats")
        agent.exchange(messages)
        after = manager("snmpwalk", agent, "usmkitStats")
        moved = {name: int(after[name]) - int(before[name]) for name in after}
        moved["Discoveries"] -= 1  # the one that ends each exchange
        return {name: count for name, count in moved.items() if count}

    assert movement([agent.message(USER) for _ in range(5)]) == {"Signed": 5, "Verified": 5}
    assert movement([wire.discovery()] * 3) == {"Discoveries": 3}
    assert movement([wire.encode(USER, agent.engine, None, 0, 0)]) == {"TimeSyncs": 1, "Signed": 1}
    bulk = wire.pdu(wire.GET_BULK, [("1.3.6.1.2.1.1", wire.NULL)], third=20)
    assert movement([agent.message(USER, bulk, max_size=484)]) == {"Signed": 1, "Verified": 1}
    for times, (reason, (make, _)) in enumerate(REFUSALS.items(), 12):
        expected = {COUNTERS[reason]: times}
        if reason in ("not-in-time-window", "replay"):
            expected["Signed"] = times
        if reason == "replay":
            expected["Verified"] = times
        assert movement([m for _ in range(times) for m in make(agent)]) == expected


def test_the_address_checks_have_counters(lab, manager, tmp_path):
    backend = lab.agent(access(USER), "stock")
    (tmp_path / "known").write_text("127.0.0.1 800000000001\n")
    agent = lab.agent(access(USER) + [
        "usmkitAllow * 127.0.0.0/24", "usmkitAllow ops 127.0.0.1",
        f"usmkitKnownEngines {tmp_path}/known",
        f"proxy {' '.join(USER.flags())} {backend.address} .1.3.6.1.3.7 .1.3.6.1.2.1.1"])
    agent.exchange([agent.message(USER)] * 2, source="127.0.0.2")
    agent.exchange([agent.message(USER, wire.pdu(wire.GET, [("1.3.6.1.3.7.6.0", wire.NULL)]))])
    stats = manager("snmpwalk", agent, "usmkitStats")
    assert [stats[name] for name in ("WrongSources", "WrongEngines", "UnknownUsers")] == [
        "2", "1", "0"]
    assert list(manager("snmpwalk", agent, "usmkitRefusalReason").values()) == [
        "wrongSource", "wrongSource", "wrongEngine"]


def test_user_table_shows_which_line_of_a_rotation_is_in_use(lab, manager):
    old, new = wire.User("rot", "MD5", priv="DES"), wire.User("rot", "SHA-256", priv="AES")
    lines = [old.line("usmkitUser"), new.line("usmkitUser"), "rouser rot", *access(USER)]
    agent = lab.agent(lines)
    agent.exchange([agent.message(user) for user in (old, new, new, USER)])
    agent.exchange([agent.message(old.but(auth_pass="not the right one"))], source="127.0.0.9")

    def rows():
        table = {}
        for name, value in manager("snmpwalk", agent, "usmkitUserTable").items():
            column, index = name.removeprefix("User").split("[", 1)
            table.setdefault((index.split('"')[1], index[-2]), {})[column] = value
        return table

    def summary(row):
        return [row[column] for column in ("AuthProtocol", "PrivProtocol", "Verified", "Refused",
                                           "LastFailureSource")]

    table = rows()
    assert {index: summary(row) for index, row in table.items()} == {
        ("ops", "0"): ["SHA", "AES", "1", "0", ""],
        ("rot", "1"): ["MD5", "DES", "1", "1", "127.0.0.9"],
        ("rot", "2"): ["SHA-256", "AES", "2", "0", ""]}
    second = table["rot", "2"]
    when = datetime.datetime.strptime(second["LastSuccess"], "%Y-%m-%d,%H:%M:%S.0,+0:0")
    now = datetime.datetime.now(datetime.timezone.utc).replace(tzinfo=None)
    assert abs(now - when) < datetime.timedelta(minutes=5)
    assert second["LastFailure"] == "0-0-0,0:0:0.0"

    agent.reload(lines[1:])
    assert rows() == {("ops", "0"): table["ops", "0"], ("rot", "1"): second}


def test_refusal_table_is_bounded_and_escaped(lab, manager):
    agent = lab.agent(CONFIG)
    agent.exchange([agent.message(WRONG)] * 99 + [agent.message(wire.User(HOSTILE))])
    table = manager("snmpwalk", agent, "usmkitRefusalTable")
    assert [name for name in table if name.startswith("RefusalReason")] == [
        f"RefusalReason[{n}]" for n in range(37, 101)]
    logged = agent.refusals()[-1]
    assert [table[f"Refusal{column}[100]"] for column in ("Reason", "Source", "User", "Hint")] == [
        "unknownUser", "127.0.0.1", logged["user"], logged["hint"]]


def test_mib_comes_and_goes_with_the_module(lab, manager):
    agent = lab.agent([DLMOD], "stock")
    for lines in ([DLMOD], [], [DLMOD]):
        agent.reload(lines)
        assert ("Kernel" in manager("snmpwalk", agent, "usmkitInfo")) == bool(lines)


def test_user_table_is_sorted_and_follows_each_change(lab):
    users = [wire.User("u" * (1 + n % 4) + str(n * 37 % 101), "SHA") for n in range(101)]
    admin = wire.User("admin", "SHA")
    config = access(admin) + [user.line(["createUser", "usmkitUser"][n % 2])
                              for n, user in enumerate(users)]
    agent = lab.agent(config)
    column = "1.3.6.1.4.1.8072.9999.9999.3414.1.4.1.4"

    def names():
        walk = lab.run("snmpbulkwalk", "-v2c", "-clab", "-Onq", agent.address, column, ours=False)
        assert walk.returncode == 0, walk.stderr
        rows = [[int(arc) for arc in line.split()[0][len(column) + 2:].split(".")]
                for line in walk.stdout.splitlines()]
        return [bytes(row[1:1 + row[0]]).decode() for row in rows]

    expected = sorted([user.name for user in users] + ["admin"], key=lambda name: (len(name), name))
    assert names() == expected
    assert lab.run("snmpusm", admin.flags(), agent.address, "delete", users[0].name).returncode == 0
    assert names() == [name for name in expected if name != users[0].name]
    agent.reload(access(admin) + ["usmkitSavedUsers ignore", users[1].line("usmkitUser")])
    assert names() == [users[1].name, "admin"]


def test_burst_notification_is_sent_once_and_can_be_turned_off(lab, mib_folder):
    receiver = lab.receiver("authCommunity log lab", "stock",
                            args=["-M", str(mib_folder), "-mUSMKIT-MIB", "-OsQ"])
    sink = f"trap2sink {receiver.address} lab"
    settings = {"silenced": ["usmkitNotify no"], "calm": ["usmkitNotify 500"], "loud": []}
    agents = {name: lab.agent([sink] + lines) for name, lines in settings.items()}

    def provoke(name, count):
        agents[name].exchange([agents[name].message(wire.User(name))] * count)

    for name in ("silenced", "calm", "loud"):
        provoke(name, 25)
    receiver.wait_for_log("= loud")
    provoke("loud", 25)
    provoked_at = agents["loud"].time
    wait_for(lambda: agents["loud"].sync() and agents["loud"].time > provoked_at + 3,
             "every agent's two-second timer to run again")
    receiver.sync()

    bursts = [line for line in receiver.log.splitlines() if "usmkitRefusalBurst" in line]
    assert len(bursts) == 1
    assert bursts[0].split("\t")[-4:] == [
        "usmkitBurstRefusals.0 = 25", "usmkitRefusalReason.25 = unknownUser",
        "usmkitRefusalSource.25 = 127.0.0.1", "usmkitRefusalUser.25 = loud"]
